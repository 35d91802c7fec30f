// Stores samples from files, with their slots and spells where those can be made in passing.
import type { Observation } from '../../diagnosis/observation.ts';
import { SlotSums } from '../../diagnosis/slots/slot-sums.ts';
import { SpellWatch } from '../../diagnosis/spells/spell-watch.ts';
import type { Verdict } from '../../diagnosis/verdict.ts';
import { type Judged, SampleJudge } from '../../diagnosis/verdicts/sample-judge.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { NEAR } from '../nearby-weather.ts';
import { loadMemories, saveMemories } from '../store/memories.ts';
import type { TimeRange } from '../store/sample-rows.ts';
import type { SaveCounts } from '../store/sample-writer.ts';
import { CurveIntake } from './curve-intake.ts';
import type { StoredDays } from './stored-days.ts';
import { adoptSiteFile } from './sum-up.ts';

interface OpenDay {
  day: number;
  range: TimeRange;
  hasChanged: boolean;
  /** Null where the day must be summed up from the store, because these readings are not all that it holds. */
  sums: { slots: SlotSums; spells: SpellWatch } | null;
}

/** Takes the samples of one import, in time order. Only the holder of the folder's import lock may use it. */
export class Intake {
  readonly counts: SaveCounts = { added: 0, relabelled: 0, rejudged: 0 };
  private readonly days: StoredDays;
  private readonly judge: SampleJudge;
  private readonly curves: CurveIntake;
  private readonly resetsUpTo: number;
  private open: OpenDay | null = null;

  constructor(days: StoredDays, bundle: Bundle) {
    adoptSiteFile(days);
    const memories = loadMemories(days.store, 'file');
    [this.days, this.resetsUpTo] = [days, memories.resetsUpTo];
    this.judge = new SampleJudge(days.plant, bundle, memories.strings);
    this.curves = new CurveIntake(days, this.judge, memories.curvesUpTo);
  }

  /** The samples are on the disk when this resolves. */
  async observe(observations: Observation[]): Promise<Verdict[]> {
    const { store, calendar } = this.days;
    const hasCurves = this.curves.expect(observations);
    const judged = await this.judge.observe(observations);
    const byDay = new Map<number, Judged[]>();
    for (const one of judged) {
      const day = calendar.dayOf(one.observation.sample.time);
      if (!byDay.get(day)?.push(one)) byDay.set(day, [one]);
    }
    store.atomically(() => {
      for (const [day, own] of byDay) {
        this.addReadings(
          day,
          own.filter(({ observation }) => observation.sample.kind === 'reading'),
        );
        const curves = own.filter(({ observation }) => observation.sample.kind === 'curve');
        this.curves.add(day, curves, (one) => this.save([one]));
      }
      if (hasCurves) this.remember();
    });
    return judged.map(({ verdict }) => verdict);
  }

  finish(): void {
    this.days.store.atomically(() => {
      this.closeDay();
      this.remember();
    });
  }

  private remember(): void {
    saveMemories(this.days.store, 'file', { ...this.curves.memories, resetsUpTo: this.resetsUpTo });
  }

  private save(judged: Judged[]): SaveCounts {
    const { store } = this.days;
    const samples = judged.map(({ observation }) => observation.sample);
    const counts = store.writer.addImported(
      samples,
      judged.map(({ verdict }) => verdict),
    );
    for (const name of ['added', 'relabelled', 'rejudged'] as const) this.counts[name] += counts[name];
    if (counts.added > 0 && samples.some(({ label }) => label !== null))
      store.settings.set('labelsImported', Date.now());
    return counts;
  }

  private addReadings(day: number, judged: Judged[]): void {
    if (judged.length === 0) return;
    const open = this.open?.day === day ? this.open : this.openDay(day);
    const { added, rejudged } = this.save(judged);
    if (added + rejudged > 0 && !open.hasChanged) {
      open.hasChanged = true;
      // Until the day is closed, so that a kill leaves it to be summed up.
      this.days.store.changes.noteDay(open.range.from, 'stale');
      this.curves.noteWeather({ ...open.range, to: open.range.to + NEAR.reach });
    }
    if (added < judged.length || judged.some(({ observation }) => observation.sample.borrowed)) open.sums = null;
    for (const { observation } of judged) open.sums?.slots.add(observation);
    open.sums?.spells.note(judged);
  }

  private openDay(day: number): OpenDay {
    this.closeDay();
    const range = this.days.rangeOf(day);
    const isKnown = this.days.store.database
      .prepare(
        `SELECT 1 FROM readings WHERE time BETWEEN @from AND @to
         UNION ALL SELECT 1 FROM slots WHERE start BETWEEN @from AND @to LIMIT 1`,
      )
      .get(range);
    const sums = isKnown ? null : { slots: new SlotSums(), spells: new SpellWatch(this.days.plant) };
    this.open = { day, range, hasChanged: false, sums };
    return this.open;
  }

  private closeDay(): void {
    const { open, days } = this;
    this.open = null;
    if (!open?.sums) return;
    days.store.slots.putRemade(open.range, open.sums.slots.take());
    days.spells.put(open.sums.spells.takeChanged(), 'remade');
    days.store.changes.noteDay(open.range.from, 'summed');
  }
}
