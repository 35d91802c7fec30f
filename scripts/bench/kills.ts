// SIGKILL at random moments. It shows what a crash does; a real power cut also needs a card that honours fsync.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { BundleShelf } from '../../agent/learning/bundle-shelf.ts';
import { DATABASE_FILE } from '../../agent/store/database.ts';
import { versionOf } from '../../agent/store/migrations.ts';
import { releaseBundle } from '../../models/bundle/read-bundle.ts';
import { HOUR } from '../../models/time.ts';
import { Random } from '../../trainer/random.ts';
import { atMost, type Benchmark, inScratchFolder } from './benchmark.ts';
import { benchSite, brightReadings, NOON, startLivePlant, writeReadings } from './plant.ts';
import { MAIN, serve, start } from './processes.ts';

const KILLS = 200;
const IMPORTED_ROWS = 6400;
const MARKS = 50_000;

interface Round {
  folder: string;
  flags: string[];
  number: number;
  /** In ms, from the first sign of work to the kill. */
  delay: number;
}

/** Gives the whole lines that the process printed. */
async function killAtWork(script: string, args: string[], delay: number): Promise<string[]> {
  const child = start(script, args);
  let text = '';
  child.process.stdout.on('data', (chunk) => {
    text += chunk;
  });
  await Promise.race([once(child.process.stdout, 'data'), child.ended]);
  await sleep(delay);
  await child.end('SIGKILL');
  assert.ok(text, 'the process did no work');
  return text.split('\n').slice(0, -1);
}

function inspect(path: string, check: (value: (query: string) => unknown, database: Database.Database) => void): void {
  const database = new Database(path);
  try {
    assert.equal(database.pragma('integrity_check', { simple: true }), 'ok');
    check((query) => database.prepare(query).pluck().get(), database);
  } finally {
    database.close();
  }
}

const DOUBLED = 'SELECT count(*) FROM (SELECT 1 FROM readings GROUP BY time, string HAVING count(*) > 1)';

const PHASES: Record<string, (round: Round) => Promise<void>> = {
  async polling({ folder, flags, delay }) {
    const agent = await serve(['run', ...flags]);
    const killed = sleep(3 * delay).then(() => agent.end('SIGKILL'));
    const label = JSON.stringify({
      action: 'review',
      author: 'bench',
      label: 'normal',
      spans: [{ string: 's1', kind: 'reading', from: 1, to: 1 }],
    });
    const acknowledged: string[] = [];
    try {
      for (; ; await sleep(10))
        acknowledged.push(((await (await agent.request('/api/labels', label)).json()) as { id: string }).id);
    } catch (error) {
      assert.ok(agent.process.killed, error as Error);
    }
    await killed;
    inspect(join(folder, 'data', DATABASE_FILE), (value) => {
      for (const id of acknowledged) assert.equal(value(`SELECT count(*) FROM labels WHERE id = '${id}'`), 1);
      assert.equal(value(DOUBLED), 0);
    });
  },
  /** Each file is imported in two rounds running, so that the second meets what the first left. */
  async import({ folder, flags, number, delay }) {
    const from = NOON + 24 * HOUR * Math.floor(number / 2);
    const file = await writeReadings(join(folder, 'rows.csv'), brightReadings(benchSite(), IMPORTED_ROWS, from));
    const lines = await killAtWork(MAIN, ['import', '--json', ...flags, file], delay);
    inspect(join(folder, 'data', DATABASE_FILE), (value) => {
      assert.ok(
        Number(value(`SELECT count(*) FROM readings WHERE time BETWEEN ${from} AND ${from + HOUR}`)) >= lines.length,
      );
      assert.equal(value(DOUBLED), 0);
    });
  },
  async migration({ folder, delay }) {
    const path = join(folder, 'migrating.db');
    const rows = `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${MARKS}) SELECT 0 AS version FROM n`;
    new Database(path).exec(`PRAGMA journal_mode = WAL; CREATE TABLE IF NOT EXISTS marks AS ${rows}`).close();
    const lines = await killAtWork('./kill-victim.js', ['migration', path], delay);
    inspect(path, (value, database) => {
      assert.ok(versionOf(database) >= Number(lines.at(-1)));
      assert.equal(value(`SELECT count(*) FROM marks WHERE version = ${versionOf(database)}`), MARKS);
    });
  },
  async 'bundle swap'({ folder, delay }) {
    const lines = await killAtWork('./kill-victim.js', ['swap', join(folder, 'data')], delay);
    const bundle = await new BundleShelf(join(folder, 'data')).load((why) => assert.fail(why));
    await releaseBundle(bundle);
    assert.ok(bundle.manifest.seed >= Number(lines.at(-1)));
  },
};

/** Gives what went wrong. */
export function killAtRandom(kills: number): Promise<string[]> {
  return inScratchFolder(async (folder) => {
    const [plant, random, phases] = [await startLivePlant(folder, 0.03), new Random(1), Object.entries(PHASES)];
    const failures: string[] = [];
    for (let kill = 0; kill < kills; kill++) {
      const [name, phase] = phases[kill % phases.length];
      const round = {
        folder,
        flags: plant.flags,
        number: Math.floor(kill / phases.length),
        delay: random.uniform(0, 200),
      };
      await phase(round).catch((error: Error) => failures.push(`Kill ${kill + 1}, during ${name}: ${error.message}`));
      if ((kill + 1) % 20 === 0) console.error(`${kill + 1} of ${kills} kills…`);
    }
    await plant.close();
    return failures;
  });
}

export const benchmark: Benchmark = async () => {
  const failures = await killAtRandom(KILLS);
  return [atMost(`Kills of ${KILLS} that damaged, lost or doubled anything`, failures.length, 0, '', failures[0])];
};
