import type { Observation } from '../../diagnosis/observation.ts';
import type { Verdict } from '../../diagnosis/verdict.ts';
import type { Sample } from '../../firmware-bridge/samples.ts';
import { DAY, MINUTE } from '../../models/time.ts';
import { Clock } from '../clock.ts';
import { POLL_STATES } from '../store/sample-rows.ts';
import { rowOf, type SampleRow } from '../store/sample-writer.ts';
import type { Store } from '../store/store.ts';

/** While the disk fails, this many samples wait: about two hours of 32 strings. */
const MOST_WAITING = 25_000;
/** In the dark, a string's reading is stored this rarely. */
const NIGHT_INTERVAL = 10 * MINUTE;

/** The live samples that wait for the next commit. */
export class SampleQueue {
  private readonly clock: Clock;
  private readonly sequenceAtStart: number;
  private readonly lastNightRow = new Map<string, number>();
  private waiting: SampleRow[] = [];
  private wasClockSetLate = false;

  constructor(store: Store) {
    this.clock = new Clock(store.settings.get<{ clock: number }>('storeTime')?.clock ?? 0);
    this.sequenceAtStart = store.lastReading;
  }

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  /** Marks the samples that were taken before the clock was set. */
  checkClock(observations: Observation[]): void {
    // A leap after a day's running is a correction, and says little about all those readings.
    if (this.clock.wasJustSet() && performance.now() <= DAY) {
      for (const row of this.waiting) row.clockUnset = 1;
      this.wasClockSetLate = true;
    }
    if (this.clock.isUnset) for (const { sample } of observations) sample.clockUnset = true;
  }

  add({ sample, inverterState }: Observation, verdict: Verdict): void {
    if (!this.isWorthStoring(sample, verdict)) return;
    this.waiting.push(rowOf(sample, verdict, POLL_STATES.indexOf(inverterState ?? null)));
    if (this.waiting.length > MOST_WAITING) this.waiting = this.waiting.slice(-0.9 * MOST_WAITING);
  }

  /** It belongs inside a transaction. Call `clear` once that is committed. */
  write(store: Store): void {
    if (this.wasClockSetLate)
      store.database.prepare('UPDATE readings SET clock_unset = 1 WHERE sequence > ?').run(this.sequenceAtStart);
    if (!store.hasUnsetClock && (this.wasClockSetLate || this.waiting.some((row) => row.clockUnset)))
      store.settings.set('hasUnsetClock', true);
    for (const row of this.waiting) store.writer.addLive(row);
  }

  clear(): void {
    [this.waiting, this.wasClockSetLate] = [[], false];
  }

  /** A silent device, or one that idles in the dark, would otherwise fill half the store. Slots count every poll. */
  private isWorthStoring(sample: Sample, { cause }: Verdict): boolean {
    if (sample.kind === 'curve') return true;
    if (sample.voltage === null && sample.current === null) return false;
    if (cause !== 'night' && !(cause === 'no_data' && sample.current === 0)) return true;
    if (Math.abs(sample.time - (this.lastNightRow.get(sample.string) ?? 0)) < NIGHT_INTERVAL) return false;
    this.lastNightRow.set(sample.string, sample.time);
    return true;
  }
}
