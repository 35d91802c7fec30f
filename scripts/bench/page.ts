import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Store } from '../../agent/store/store.ts';
import { median } from '../../models/numeric.ts';
import { DAY, MINUTE, SECOND } from '../../models/time.ts';
import { atMost, type Benchmark, inScratchFolder } from './benchmark.ts';
import { benchSite, brightReadings, MIDNIGHT, STRINGS, startLivePlant, writeReadings } from './plant.ts';
import { type Server, serve } from './processes.ts';

const POLL_SECONDS = 1;
const QUARTER_HOUR = 15 * MINUTE;

/** A reading of each string every quarter of an hour gives as many sums as one every ten seconds. */
function storeYear(folder: string): void {
  const store = new Store(folder, { create: true });
  store.database.exec(
    `WITH RECURSIVE rows (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM rows WHERE n < ${(STRINGS * 365 * DAY) / QUARTER_HOUR} - 1)
     INSERT INTO readings (time, string, voltage, current, verdict, expected_power, bundle)
     SELECT ${MIDNIGHT - 365 * DAY} + n / ${STRINGS} * ${QUARTER_HOUR}, 's' || (n % ${STRINGS} + 1), 600.5, 8.5, 'normal', 5200, 'b' FROM rows`,
  );
  while (store.history.rollUp(0));
  store.close();
}

async function firstLoadBytes({ request }: Server): Promise<number> {
  const page = await (await request('/')).text();
  const assets = [...page.matchAll(/(?:src|href)="\.(\/assets\/[^"]+)"/g)].map(([, path]) => path);
  let bytes = page.length;
  for (const path of [...assets, '/api/site', '/api/strings', '/api/incidents?closed=6']) {
    const response = await request(path);
    const { byteLength } = await response.arrayBuffer();
    bytes += Number(response.headers.get('content-length') ?? byteLength);
  }
  return bytes;
}

async function historyMs({ request }: Server, days: number): Promise<number> {
  const [from, to] = [MIDNIGHT - days * DAY, MIDNIGHT].map((time) => new Date(time).toISOString());
  const times: number[] = [];
  while (times.length < 200) {
    const began = performance.now();
    await (await request(`/api/history?string=s1&from=${from}&to=${to}`)).text();
    times.push(performance.now() - began);
  }
  return median(times);
}

export const benchmark: Benchmark = () =>
  inScratchFolder(async (folder) => {
    storeYear(join(folder, 'data'));
    const upload = readFileSync(
      await writeReadings(join(folder, 'upload.csv'), brightReadings(benchSite(), 100_000)),
      'utf8',
    );
    const plant = await startLivePlant(folder, POLL_SECONDS);
    const agent = await serve(['run', ...plant.flags]);
    const [day, year, bytes] = [await historyMs(agent, 1), await historyMs(agent, 365), await firstLoadBytes(agent)];
    const latenessDuring = async (work: () => Promise<Response>): Promise<number> => {
      const first = Math.max(0, plant.polls.length - 1);
      await (await work()).body?.pipeTo(new WritableStream());
      const times = [...plant.polls.slice(first), performance.now()];
      return Math.max(0, ...times.slice(1).map((time, at) => time - times[at] - POLL_SECONDS * SECOND));
    };
    const exporting = await latenessDuring(() => agent.request('/api/export?kind=readings'));
    const uploading = await latenessDuring(() =>
      agent.request('/api/uploads?name=upload.csv', upload, 'application/octet-stream'),
    );
    await agent.end();
    await plant.close();
    return [
      atMost('First load of the page, with 32 strings', bytes / 1000, 150, ' kB'),
      atMost(
        "A year's history, over a day's",
        year / day,
        3,
        '×',
        `${year.toFixed(1)} ms against ${day.toFixed(1)} ms`,
      ),
      atMost('Latest poll during an export of 1.1 million rows', exporting, 500, ' ms'),
      atMost('Latest poll during an upload of 100,000 rows', uploading, 500, ' ms'),
    ];
  });
