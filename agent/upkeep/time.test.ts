// Clocks that jump, and a watchdog that must not be fooled.
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { DAY, HOUR } from '../../models/time.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { silentLog } from '../agent.fixture.ts';
import { Journal } from '../journal.ts';
import { readingOf, testSite } from '../site/site.fixture.ts';
import { Keeper } from '../store/keeper.ts';
import { DueJob, nightly } from './due-job.ts';
import { feedWatchdog } from './watchdog.ts';

/** The night on which Europe's clocks go back. */
const AUTUMN = Date.UTC(2026, 9, 24, 12);

afterEach(() => vi.useRealTimers().unstubAllEnvs());

function keepAt(now) {
  vi.useFakeTimers({ toFake: ['Date'], now });
  const keeper = new Keeper(scratchFolder(), silentLog);
  onTestFinished(() => keeper.close());
  return keeper;
}

test('a nightly job runs once a night, makes up for missed nights once, and is not repeated when the clock goes back', async () => {
  const work = vi.fn(async () => true);
  const job = new DueJob('test', { cron: nightly(2, 2 * HOUR), jitter: 0, retry: HOUR }, keepAt(AUTUMN), work);
  const runsInHours = async (start, hours) => {
    work.mockClear();
    for (let hour = 0; hour < hours; hour += 0.25) {
      vi.setSystemTime(start + hour * HOUR);
      await job.runIfDue();
    }
    return work.mock.calls.length;
  };
  expect(await runsInHours(AUTUMN, 48)).toBe(2);
  expect(await runsInHours(AUTUMN + DAY, 24)).toBe(0);
  expect(await runsInHours(AUTUMN + 9 * DAY, 6)).toBe(1);
  await runsInHours(AUTUMN + 3650 * DAY, 1);
  expect(await runsInHours(AUTUMN + 10 * DAY, 24)).toBe(1);
});

test('readings before the clock was set are marked, and one set back neither loses nor doubles any', async () => {
  const keeper = keepAt(HOUR);
  const journal = new Journal(testSite(), keeper, await readBundle());
  const times = [HOUR, HOUR + 10_000, AUTUMN, AUTUMN + 10_000, AUTUMN, AUTUMN + 10_000];
  for (const time of times) {
    vi.setSystemTime(time);
    await journal.record([{ sample: readingOf({ time, voltage: 300, current: 8 }) }]);
    journal.flush();
  }
  const stored = [...keeper.store.readings()].map(({ time, clockUnset }) => [time, Boolean(clockUnset)]);
  expect(stored).toEqual(times.toSorted((a, b) => a - b).map((time) => [time, time < AUTUMN]));
});

test('the watchdog is fed only while polling progresses', () => {
  vi.useFakeTimers().stubEnv('WATCHDOG_USEC', '4000000');
  const [isProgressing, feed] = [vi.fn(() => true), vi.fn()];
  onTestFinished(feedWatchdog(isProgressing, feed));
  vi.advanceTimersByTime(3000);
  isProgressing.mockReturnValue(false);
  vi.advanceTimersByTime(60_000);
  expect(feed).toHaveBeenCalledTimes(3);
});
