// Real peers on loopback, which end with whoever started them.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

const VERSIONS = '/usr/lib/postgresql';
const NOBODY = 65_534;

export interface Postgres {
  /** The URL of a new, empty database. */
  createDatabase(): Promise<string>;
  stop(): Promise<void>;
}

export async function startPostgres(): Promise<Postgres> {
  const programs = join(VERSIONS, String(Math.max(...readdirSync(VERSIONS).map(Number))), 'bin');
  const folder = mkdtempSync(join(tmpdir(), 'stringwatch-postgres-'));
  // It refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(folder, NOBODY, NOBODY);
  const options = { ...user, cwd: folder, stdio: 'ignore' } as const;
  execFileSync(
    join(programs, 'initdb'),
    ['-D', folder, '-U', 'test', '-A', 'trust', '-E', 'UTF8', '--no-sync'],
    options,
  );
  const port = await freePort();
  const server = spawn(
    join(programs, 'postgres'),
    ['-D', folder, '-h', '127.0.0.1', '-p', String(port), '-k', folder],
    options,
  );
  const exited = once(server, 'exit');
  let databases = 0;
  return {
    async createDatabase() {
      const name = `test${++databases}`;
      for (let attempt = 0; ; attempt++) {
        const client = new pg.Client(`postgres://test@127.0.0.1:${port}/postgres`);
        try {
          await client.connect();
          await client.query(`CREATE DATABASE ${name}`);
          return `postgres://test@127.0.0.1:${port}/${name}`;
        } catch (error) {
          if (attempt > 200) throw error;
          await sleep(100);
        } finally {
          await client.end();
        }
      }
    },
    async stop() {
      server.kill('SIGQUIT');
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
