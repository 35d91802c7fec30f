import { Calendar } from '../../diagnosis/calendar.ts';
import type { DayRecord } from '../../diagnosis/day-judge.ts';
import { DayJudge } from '../../diagnosis/day-judge.ts';
import type { CauseNamer } from '../../diagnosis/findings/days/cause.ts';
import type { Finding } from '../../diagnosis/findings/finding.ts';
import type { Observation } from '../../diagnosis/observation.ts';
import { SlotSums } from '../../diagnosis/slots/slot-sums.ts';
import type { Plant } from '../../models/plant-description.ts';

/** Readings in time order as days of slots, with no verdicts and so no spells. */
export function* slotDays(plant: Plant, observations: Iterable<Observation>): Generator<DayRecord> {
  const [calendar, sums] = [new Calendar(plant), new SlotSums()];
  let day: number | null = null;
  for (const observation of observations) {
    const next = calendar.dayOf(observation.sample.time);
    if (day !== null && next !== day) yield { day, slots: sums.take(), spells: [], resets: [] };
    day = next;
    sums.add(observation);
  }
  if (day !== null) yield { day, slots: sums.take(), spells: [], resets: [] };
}

/** Runs the day stage alone, which is many times quicker than judging each reading too. */
export async function judgeDays(plant: Plant, days: Iterable<DayRecord>, namer: CauseNamer): Promise<Finding[]> {
  const judge = new DayJudge(plant, namer);
  for (const day of days) await judge.closeDay(day);
  return judge.findings();
}
