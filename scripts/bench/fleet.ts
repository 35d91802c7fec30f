// 1,000 agents upload over loopback to two central processes on one PostgreSQL.
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import pLimit from 'p-limit';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { pino } from 'pino';
import { z } from 'zod';
import { Journal } from '../../agent/journal.ts';
import { Keeper } from '../../agent/store/keeper.ts';
import type { Store } from '../../agent/store/store.ts';
import { type Content, contentAfter } from '../../agent/sync/batches.ts';
import { CentralLink } from '../../agent/sync/central-link.ts';
import { enrol, sync } from '../../agent/sync/sync.ts';
import { openStorage } from '../../central/storage/storage.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { DAY } from '../../models/time.ts';
import { startPostgres } from '../../testing/servers.ts';
import { Random } from '../../trainer/random.ts';
import { atMost, type Benchmark, inScratchFolder } from './benchmark.ts';
import { benchSite, MIDNIGHT, POLL, pollAt } from './plant.ts';
import { serve } from './processes.ts';

const AGENTS = 1000;
const ROWS_EACH = 10_000;
const inTurn = pLimit(16);
/** Agents spread their calls over three hours. */
const NIGHT_SECONDS = 3 * 3600;

async function recordDay(keeper: Keeper): Promise<void> {
  const [site, random] = [benchSite(), new Random(1)];
  let time = MIDNIGHT;
  const journal = new Journal(site, keeper, await readBundle(), () => time);
  for (; time < MIDNIGHT + DAY; time += POLL) {
    await journal.record(pollAt(site, time, random).map((sample) => ({ sample })));
    if (time % (100 * POLL) === 0) journal.flush();
  }
  await journal.stop();
}

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** Into a table with no index, from text that is ready in memory. */
async function bareCopySeconds(client: pg.Client, { database }: Store, after: number): Promise<number> {
  const columns = 'time, string, voltage, current, irradiance, module_temp, ambient_temp, verdict';
  const rows = database
    .prepare<number[], unknown[]>(`SELECT ${columns} FROM readings WHERE sequence > ? LIMIT ?`)
    .raw()
    .all(after, ROWS_EACH);
  const text = Buffer.from(rows.map((row) => `${row.join(',')}\n`).join(''));
  await client.query(
    'CREATE TABLE bare (time BIGINT, string TEXT, voltage FLOAT, current FLOAT, irradiance FLOAT, module_temp FLOAT, ambient_temp FLOAT, verdict TEXT)',
  );
  return secondsOf(() =>
    pipeline(Readable.from(Array(AGENTS).fill(text)), client.query(copyFrom('COPY bare FROM STDIN (FORMAT csv)'))),
  );
}

export const benchmark: Benchmark = () =>
  inScratchFolder(async (folder) => {
    const postgres = await startPostgres();
    const database = await postgres.createDatabase();
    const centrals = await Promise.all(
      ['a', 'b'].map((name) => serve(['central', 'serve', `--data=${join(folder, name)}`, `--database=${database}`])),
    );
    const [storage, client] = [await openStorage({ database }), new pg.Client(database)];
    const keeper = new Keeper(join(folder, 'agent'), pino({ level: 'silent' }));
    try {
      await Promise.all([client.connect(), recordDay(keeper)]);
      await enrol(keeper.folder, centrals[0].url, await storage.agents.invite('whole day'));
      const day = await sync(keeper.folder, keeper.store, benchSite(), () => {});

      const midday = Math.floor(day.sent.readings / 2);
      const { rows, last } = contentAfter(keeper.store, 'readings', midday, ROWS_EACH) as Content;
      const batch = gzipSync(JSON.stringify({ version: 1, store: 's', stream: 'readings', after: 0, last, rows }));
      const credentials: string[] = [];
      while (credentials.length < AGENTS)
        credentials.push(
          (await storage.agents.enrol(await storage.agents.invite(`agent ${credentials.length}`)))
            ?.credential as string,
        );
      const upload = async (credential: string, number: number): Promise<void> => {
        const [one, other] = [number, number + 1].map((turn) => new CentralLink(centrals[turn % 2].url, credential));
        await one.post('hello', { versions: [1], release: 'bench', store: 's', design: {} }, z.unknown());
        await other.post('batch', batch, z.unknown());
        await one.post('finish', { bundle: null, refused: [] }, z.unknown());
      };
      const seconds = await secondsOf(() =>
        Promise.all(credentials.map((credential, number) => inTurn(upload, credential, number))),
      );
      const stored = await client.query("SELECT sum(count) FROM batches WHERE agent LIKE 'agent %' AND body = $1", [
        batch,
      ]);
      const [rate, ratio] = [
        (AGENTS * ROWS_EACH) / seconds,
        (await bareCopySeconds(client, keeper.store, midday)) / seconds,
      ];
      return [
        atMost('A day of 32 strings uploads in', day.bytes / 1e6, 2, ' MB', `${day.sent.readings} rows`),
        atMost(
          `Rows lost, of ${AGENTS} agents' ${AGENTS * ROWS_EACH}`,
          Math.abs(AGENTS * ROWS_EACH - Number(stored.rows[0].sum)),
          0,
          '',
        ),
        {
          name: 'Ingest, over a bare COPY',
          measured: `${ratio.toFixed(2)}× (${Math.round(rate)} rows a second)`,
          target: { text: 'at least a third', met: ratio >= 1 / 3 },
        },
        {
          name: 'Such boxes that three hours serve',
          measured: String(Math.floor((rate * NIGHT_SECONDS) / day.sent.readings)),
        },
      ];
    } finally {
      keeper.close();
      await Promise.all([client.end(), storage.close(), ...centrals.map((central) => central.end())]);
      await postgres.stop();
    }
  });
