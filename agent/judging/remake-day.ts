import type { Observation } from '../../diagnosis/observation.ts';
import { SlotSums } from '../../diagnosis/slots/slot-sums.ts';
import type { Spell } from '../../diagnosis/spells/spell.ts';
import { SpellWatch } from '../../diagnosis/spells/spell-watch.ts';
import { SampleJudge } from '../../diagnosis/verdicts/sample-judge.ts';
import { batchesOf } from '../batches.ts';
import { type StoredObservation, storedReadings } from '../store/observations.ts';
import type { TimeRange } from '../store/sample-rows.ts';
import type { StoredDays } from './stored-days.ts';
import type { Work } from './work.ts';

/** The strings of which the store still has every reading that it has ever summed in this range. */
function wholeStrings({ store }: StoredDays, range: TimeRange): string[] {
  const summed = store.slots.remadeCounts(range);
  return store.database
    .prepare<TimeRange, [string, number]>(
      'SELECT string, count(*) FROM readings WHERE time BETWEEN @from AND @to GROUP BY 1',
    )
    .raw()
    .all(range)
    .flatMap(([string, count]) => (count >= (summed.get(string) ?? 0) ? string : []));
}

/** Gives a function that says whether a spell which stays has told of a reading already. */
function coverOf(polled: Spell[], others: Spell[]): (observation: Observation) => boolean {
  const [kept, polledFrom] = [new Map<string, Spell[]>(), new Map<string, number>()];
  for (const spell of [...polled, ...others]) kept.set(spell.subject, [...(kept.get(spell.subject) ?? []), spell]);
  for (const { subject, started } of polled) if (!polledFrom.has(subject)) polledFrom.set(subject, started);
  return (observation) => {
    const { string, time } = observation.sample;
    if ((observation as StoredObservation).isPolled && time >= (polledFrom.get(string) ?? time + 1)) return true;
    return kept.get(string)?.some(({ started, lastSeen }) => time >= started && time <= lastSeen) ?? false;
  };
}

/** Makes a day's slots and reading spells again from all its stored readings. It stores nothing until `save` is called. */
export async function remakeDay(
  days: StoredDays,
  day: number,
  work: Work,
  progress: string,
): Promise<{ save(): void }> {
  const { store, plant, spells } = days;
  const range = days.rangeOf(day);
  const whole = wholeStrings(days, range);
  const isOfReadings = ({ source }: Spell): boolean => source === 'reading';
  const isCovered = coverOf(
    spells.within(range, 'polled').filter(isOfReadings),
    spells.within(range, 'remade').filter((spell) => isOfReadings(spell) && !whole.includes(spell.subject)),
  );
  const [slots, watch, judge] = [new SlotSums(), new SpellWatch(plant), new SampleJudge(plant, work.bundle())];
  for (const observations of storedReadings(store.database, range)) {
    for (const observation of observations) slots.add(observation);
    const known = observations.filter(({ sample }) => plant.strings.has(sample.string));
    for (const { distinct } of batchesOf(known)) {
      judge.bundle = work.bundle();
      if (!distinct.every(isCovered))
        watch.note((await judge.observe(distinct)).filter(({ observation }) => !isCovered(observation)));
      await work.pause(progress);
    }
  }
  return {
    save() {
      store.slots.putRemade(range, slots.take());
      for (const string of whole) spells.dropRemade('reading', string, range);
      spells.put(watch.takeChanged().filter(isOfReadings), 'remade');
      store.changes.noteDay(range.from, 'summed');
    },
  };
}
