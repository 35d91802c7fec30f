import type { Observation } from '../../diagnosis/observation.ts';
import { SpellWatch } from '../../diagnosis/spells/spell-watch.ts';
import type { Judged, SampleJudge, StringMemory } from '../../diagnosis/verdicts/sample-judge.ts';
import type { Memories } from '../store/memories.ts';
import type { TimeRange } from '../store/sample-rows.ts';
import type { SaveCounts } from '../store/sample-writer.ts';
import { curveTimes } from './remake-curves.ts';
import type { StoredDays } from './stored-days.ts';

/** Makes spells of imported curves that follow all stored ones of their string. Any other marks its string as stale. */
export class CurveIntake {
  private readonly days: StoredDays;
  private readonly judge: SampleJudge;
  private readonly upTo: Map<string, number>;
  /** By string, from its first curve on. */
  private readonly isInTurn = new Map<string, boolean>();
  /** What had been learnt of the strings whose curves turn the time back. */
  private readonly setAside = new Map<string, StringMemory>();

  constructor(days: StoredDays, judge: SampleJudge, upTo: Memories['curvesUpTo']) {
    [this.days, this.judge, this.upTo] = [days, judge, new Map(upTo)];
  }

  get memories(): Pick<Memories, 'strings' | 'curvesUpTo'> {
    return { strings: [...new Map([...this.judge.memories, ...this.setAside])], curvesUpTo: [...this.upTo] };
  }

  /** Is called before the samples are judged. Says whether any is a curve. */
  expect(observations: Observation[]): boolean {
    const { store } = this.days;
    const curves = observations.filter(({ sample }) => sample.kind === 'curve');
    for (const { string, time } of curves.map(({ sample }) => sample)) {
      if (this.isInTurn.has(string)) continue;
      const learnt = this.upTo.get(string);
      const isOld = learnt !== undefined && time <= learnt;
      const wasReset = store.deeds.resets().some((reset) => reset.string === string && reset.time > time);
      this.isInTurn.set(string, !isOld && !wasReset && curveTimes(store, string)?.to === learnt);
      if (!isOld) continue;
      this.setAside.set(string, new Map(this.judge.memories).get(string) as StringMemory);
      this.judge.recalibrate(string);
    }
    return curves.length > 0;
  }

  /** Takes curves of one day. It belongs inside a transaction. */
  add(day: number, curves: Judged[], save: (curve: Judged) => SaveCounts): void {
    if (curves.length === 0) return;
    const { store, plant, spells } = this.days;
    const range = this.days.rangeOf(day);
    const watch = new SpellWatch(plant, spells.within(range, 'remade'));
    for (const curve of curves) {
      const { string, time, borrowed } = curve.observation.sample;
      const { added, rejudged } = save(curve);
      if (borrowed) this.isInTurn.set(string, false);
      if (this.isInTurn.get(string)) {
        watch.note([curve]);
        this.upTo.set(string, time);
      } else if (added + rejudged > 0) store.changes.noteCurves(string, 'stale');
    }
    const made = watch.takeChanged();
    spells.put(made, 'remade');
    if (made.length > 0) store.changes.touchDay(range.from);
  }

  /** New readings may lend their weather to stored curves that have none of their own. */
  noteWeather(range: TimeRange): void {
    const { store, plant } = this.days;
    const lacking = store.database.prepare<object, string>(
      `SELECT DISTINCT string FROM curves WHERE string IN (SELECT value FROM json_each(@strings))
       AND time BETWEEN @from AND @to AND (irradiance IS NULL OR module_temp IS NULL OR borrowed IS NOT NULL)`,
    );
    for (const string of lacking.pluck().all({ ...range, strings: JSON.stringify([...plant.strings.keys()]) }))
      store.changes.noteCurves(string, 'stale');
  }
}
