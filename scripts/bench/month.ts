// 32 strings every 10 s for over a month, through the agent's own journal and housekeeping, on a simulated clock.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { Journal } from '../../agent/journal.ts';
import { DATABASE_FILE } from '../../agent/store/database.ts';
import { Keeper } from '../../agent/store/keeper.ts';
import { RAW_DAYS } from '../../agent/store/retention.ts';
import { HOUSEKEEPING_EVERY, keepHouse } from '../../agent/upkeep/housekeeping.ts';
import { keepHeapSmall } from '../../cli/small-heap.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { median } from '../../models/numeric.ts';
import { DAY } from '../../models/time.ts';
import { Random } from '../../trainer/random.ts';
import { atMost, type Benchmark, inScratchFolder } from './benchmark.ts';
import { benchSite, MIDNIGHT, POLL, pollAt } from './plant.ts';
import { megabytesWritten } from './processes.ts';

/** The last days delete as much as they add. */
const DAYS = RAW_DAYS + 2;

export const benchmark: Benchmark = () =>
  inScratchFolder(async (folder) => {
    keepHeapSmall();
    const [site, random, keeper] = [benchSite(), new Random(1), new Keeper(folder, pino({ level: 'silent' }))];
    let time = MIDNIGHT;
    const journal = new Journal(site, keeper, await readBundle(), () => time);
    const [written, resident]: number[][] = [[], []];
    for (let day = 0; day < DAYS; day++) {
      const before = megabytesWritten(process.pid);
      for (; time < MIDNIGHT + (day + 1) * DAY; time += POLL) {
        await journal.record(pollAt(site, time, random).map((sample) => ({ sample })));
        await journal.keepUp();
        if (time % journal.flushEveryMs < POLL) journal.flush();
        if (time % HOUSEKEEPING_EVERY === 0 && journal.checkpoint()) await keepHouse(keeper, site, time);
      }
      written.push(megabytesWritten(process.pid) - before);
      resident.push(process.memoryUsage.rss() / 1e6);
      console.error(
        `Day ${day + 1} of ${DAYS}: ${written[day].toFixed(0)} MB written, ${resident[day].toFixed(0)} MB resident`,
      );
    }
    const sums = keeper.store.database
      .prepare<[], number>(
        "SELECT sum(pgsize) FROM dbstat WHERE name IN ('history', 'slots', 'spells', 'sqlite_autoindex_spells_1')",
      )
      .pluck()
      .get() as number;
    keeper.close();
    const year = (statSync(join(folder, DATABASE_FILE)).size + (sums * (365 - DAYS)) / DAYS) / 1e6;
    const [early, late] = [median(resident.slice(2, 9)), median(resident.slice(-7))];
    return [
      atMost('Written on the heaviest day', Math.max(...written), 100, ' MB'),
      atMost(
        'On disk after a year',
        year,
        1000,
        ' MB',
        `${DAYS} days measured, and the sums of the rest in proportion`,
      ),
      atMost('Resident memory in the last week, over the first', late / early, 1.1, '×'),
    ];
  });
