import type { Spell } from '../../diagnosis/spells/spell.ts';
import { SpellWatch } from '../../diagnosis/spells/spell-watch.ts';
import { SampleJudge } from '../../diagnosis/verdicts/sample-judge.ts';
import type { StringMemory } from '../../diagnosis/verdicts/string-memory.ts';
import { withEarlierWeather } from '../nearby-weather.ts';
import { loadMemories, saveMemories } from '../store/memories.ts';
import { storedCurves } from '../store/observations.ts';
import { ALL_TIME } from '../store/sample-rows.ts';
import type { Store } from '../store/store.ts';
import type { StoredDays } from './stored-days.ts';
import type { Work } from './work.ts';

/** The times of a string's oldest and newest stored curves. */
export function curveTimes({ database }: Store, string: string): { from: number; to: number } | null {
  const ends = ['min', 'max'].map((end) => `(SELECT ${end}(time) FROM curves WHERE string = @string)`);
  const [from, to] = database.prepare<object, number[]>(`SELECT ${ends}`).raw().get({ string }) as number[];
  return from === null ? null : { from, to };
}

/** Leaves the string's trend for the next import to go on from. */
function keepTrend(store: Store, string: string, learnt: StringMemory, upTo: number): void {
  const memories = loadMemories(store, 'file');
  const strings = new Map(memories.strings);
  const known = strings.get(string);
  strings.set(string, known?.design === learnt.design ? { ...known, curves: learnt.curves } : learnt);
  const curvesUpTo = new Map(memories.curvesUpTo).set(string, upTo);
  saveMemories(store, 'file', { ...memories, strings: [...strings], curvesUpTo: [...curvesUpTo] });
}

/** Each curve is held against those before it, so all of a string's are judged again, in order. */
export async function remakeCurves(days: StoredDays, string: string, work: Work): Promise<{ save(): void }> {
  const { store, plant, calendar, spells } = days;
  const times = plant.strings.has(string) ? curveTimes(store, string) : null;
  if (!times) return { save: () => store.changes.noteCurves(string, 'summed') };
  const [judge, watch] = [new SampleJudge(plant, work.bundle()), new SpellWatch(plant)];
  const resets = store.deeds.resets().flatMap((reset) => (reset.string === string ? reset.time : []));
  const isOwn = ({ source, subject }: Spell): boolean => source === 'curve' && subject === string;
  const range = { ...ALL_TIME, from: times.from };
  const polled = spells.on(string, range, 'polled').filter(isOwn);
  const told = new Set(polled.flatMap(({ marks = [] }) => marks.map(({ time }) => time)));
  const sweptFrom = polled[0]?.started ?? Number.POSITIVE_INFINITY;
  let [done, last] = [0, Number.NEGATIVE_INFINITY];
  for (const sweeps of storedCurves(store.database, string)) {
    for (const { sample, asStored, isPolled } of sweeps) {
      const { time } = sample;
      if (resets.some((reset) => reset > last && reset <= time)) judge.recalibrate(string);
      judge.bundle = work.bundle();
      const judged = await judge.observe([
        { sample: isPolled ? sample : withEarlierWeather(sample, asStored, plant, store.weather) },
      ]);
      if (!told.has(time) && !(isPolled && time >= sweptFrom)) watch.note(judged);
      last = time;
      await work.pause(`Judged ${++done} stored curves of ${string}`);
    }
  }
  if (resets.some((reset) => reset > last)) judge.recalibrate(string);
  return {
    save() {
      spells.dropRemade('curve', string, range);
      spells.put(watch.takeChanged(), 'remade');
      keepTrend(store, string, new Map(judge.memories).get(string) as StringMemory, times.to);
      store.changes.touchDay(calendar.startOf(calendar.dayOf(times.from)));
      store.changes.noteCurves(string, 'summed');
    },
  };
}
