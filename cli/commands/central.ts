import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { feedWatchdog, notifySystemd } from '../../agent/upkeep/watchdog.ts';
import type { Listening } from '../../api/server/server.ts';
import { CODE_DAYS } from '../../central/storage/agents.ts';
import { CENTRAL_FILE, type StorageOptions } from '../../central/storage/sql.ts';
import { openStorage, type Storage } from '../../central/storage/storage.ts';
import { withUniqueIds } from '../../firmware-bridge/files/unique-ids.ts';
import { nativeCsv } from '../../firmware-bridge/files/write-native-csv.ts';
import type { Curve } from '../../firmware-bridge/samples.ts';
import { createLog, openAccess, stopRequested, subcommand } from '../daemon.ts';
import { printLines } from '../output.ts';
import { UsageError } from '../usage-error.ts';

type DaemonOptions = StorageOptions & { jobSeconds: number };

async function runUntilStopped(options: DaemonOptions, serving?: Listening): Promise<void> {
  const { startCentral } = await import('../../central/central.ts');
  const [stopping, log] = [stopRequested(), createLog()];
  const central = await startCentral({
    ...options,
    serving: serving && { ...serving, access: openAccess(options.data as string) },
    trains: !serving || options.database === undefined,
    run: subcommand,
    log,
  });
  log.info(serving ? `The central site is on ${serving.host}, port ${central.port}.` : 'The worker waits for jobs.');
  notifySystemd('READY=1');
  const stopFeeding = feedWatchdog(() => true);
  await stopping;
  stopFeeding();
  await central.stop();
}

export function serve(options: DaemonOptions & Omit<Listening, 'host'> & { host?: string }): Promise<void> {
  const { cert, host = cert ? '0.0.0.0' : '127.0.0.1' } = options;
  const isLoopback = host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
  if (!cert && !isLoopback)
    throw new UsageError(
      'Without --cert and --key, the central site listens on loopback only. Give them, or put a proxy with TLS in front.',
    );
  return runUntilStopped(options, { ...options, host });
}

export const work = (options: DaemonOptions): Promise<void> => runUntilStopped(options);

async function withStorage(
  options: StorageOptions,
  use: (storage: Storage) => Promise<void>,
  { create = false } = {},
): Promise<void> {
  if (!create && options.data && !options.database && !existsSync(join(options.data, CENTRAL_FILE))) {
    throw new UsageError(
      `${options.data} holds no central site. Give --data its folder, and --database if it uses one.`,
    );
  }
  const storage = await openStorage(options);
  await use(storage).finally(storage.close);
}

export function invite(options: StorageOptions & { name: string; site?: string }): Promise<void> {
  const printCode = async ({ agents }: Storage): Promise<void> => {
    await printLines([await agents.invite(options.name, options.site)]);
    console.error(`This code works once, within ${CODE_DAYS} days: stringwatch enrol --data DIR URL CODE`);
  };
  return withStorage(options, printCode, { create: true });
}

export function revoke(options: StorageOptions & { agent: string }): Promise<void> {
  return withStorage(options, ({ agents }) => agents.revoke(options.agent));
}

export function exportSamples(options: StorageOptions & { agent: string; kind: 'readings' | 'curves' }): Promise<void> {
  const { agent, kind } = options;
  return withStorage(options, async ({ agents, uploads }) => {
    await agents.named(agent);
    await uploads.withSamples(
      agent,
      kind,
      (all) => all,
      (samples) =>
        pipeline(
          nativeCsv(kind, kind === 'curves' ? withUniqueIds(samples as Iterable<Curve>) : samples),
          process.stdout,
          { end: false },
        ),
    );
  });
}
