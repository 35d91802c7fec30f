import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Monitor } from '../../diagnosis/monitor.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { Random } from '../../trainer/random.ts';
import { atMost, type Benchmark, inScratchFolder, timed } from './benchmark.ts';
import { benchSite, brightReadings, NOON, POLL, pollAt, STRINGS, siteFile, writeReadings } from './plant.ts';
import { costOf } from './processes.ts';

const POLLS = 600;
const ROWS = 100_000;

async function secondsToJudge(strings: number): Promise<number> {
  const [site, random] = [benchSite(strings), new Random(1)];
  const monitor = new Monitor(site, await readBundle());
  const { seconds } = await timed(async () => {
    for (let poll = 0; poll < POLLS; poll++)
      await monitor.observe(pollAt(site, NOON + poll * POLL, random).map((sample) => ({ sample })));
  });
  return seconds;
}

export const benchmark: Benchmark = () =>
  inScratchFolder(async (folder) => {
    await secondsToJudge(STRINGS);
    const [few, many] = [await secondsToJudge(STRINGS), await secondsToJudge(10 * STRINGS)];
    const config = join(folder, 'site.yaml');
    writeFileSync(config, siteFile());
    const replay = async (rows: number): ReturnType<typeof costOf> =>
      costOf([
        'diagnose',
        '--json',
        `--config=${config}`,
        await writeReadings(join(folder, 'rows.csv'), brightReadings(benchSite(), rows)),
      ]);
    const [short, long] = [await replay(ROWS), await replay(10 * ROWS)];
    return [
      atMost('Ten times the strings', many / few, 11, '×'),
      atMost(
        'Ten times the rows',
        long.seconds / short.seconds,
        11,
        '×',
        `${Math.round((10 * ROWS) / long.seconds)} rows a second`,
      ),
      atMost(
        'Their peak memory',
        long.megabytes / short.megabytes,
        1.25,
        '×',
        `${long.megabytes.toFixed(0)} MB against ${short.megabytes.toFixed(0)} MB`,
      ),
    ];
  });
