// Samples that follow each other are nearly copies. Every function here takes rows by string and then by time.
import type { Random } from '../random.ts';
import { labelCounts, type SampleTag } from './sample-table.ts';

/** Samples of one string that are nearer than this are neighbours. */
const NEIGHBOUR_MS = 30 * 60_000;
const HELD_OUT_SHARE = 0.2;
/** Of each class, training keeps this share of the labels, and never fewer than two. */
const LEAST_KEPT = { share: 0.5, count: 2 };

function areNeighbours(a: SampleTag, b: SampleTag | undefined): boolean {
  return a.string === b?.string && Math.abs(a.time - b.time) < NEIGHBOUR_MS;
}

/** A number for each unbroken run of one label, and −1 for a row with none. */
export function incidentsOf(rows: SampleTag[]): number[] {
  let incident = -1;
  return rows.map((row, index) => {
    if (row.label === null) return -1;
    const previous = rows[index - 1];
    return areNeighbours(row, previous) && previous.label === row.label ? incident : ++incident;
  });
}

/** About a fifth of the labelled days, and more where that lets another class be scored. */
function chooseDays(rows: SampleTag[], random: Random): Set<string> {
  const labelled = new Map<string, SampleTag[]>();
  for (const row of rows) {
    if (row.label === null) continue;
    if (!labelled.has(row.day)) labelled.set(row.day, []);
    labelled.get(row.day)?.push(row);
  }
  const totals = labelCounts(rows);
  const kept = new Map(totals);
  const days = [...labelled.keys()].sort();
  const chosen = new Set<string>();
  for (const index of random.permutation(days.length)) {
    const counts = [...labelCounts(labelled.get(days[index]) ?? [])].map(([label, count]) => ({
      label,
      total: totals.get(label) ?? 0,
      left: (kept.get(label) ?? 0) - count,
    }));
    const leavesEnough = counts.every(
      ({ total, left }) => left >= Math.max(LEAST_KEPT.count, LEAST_KEPT.share * total),
    );
    const addsClass = counts.some(({ label, total }) => kept.get(label) === total);
    if (!leavesEnough || (chosen.size >= HELD_OUT_SHARE * days.length && !addsClass)) continue;
    chosen.add(days[index]);
    for (const { label, left } of counts) kept.set(label, left);
  }
  return chosen;
}

export interface Split<T> {
  /** Empty where the labels lie on too few days. */
  days: string[];
  training: T[];
  /** The rows of those days, less any with a neighbour in training, as at midnight. */
  heldOut: T[];
}

export function holdOutDays<T extends SampleTag>(rows: T[], random: Random): Split<T> {
  const days = chooseDays(rows, random);
  const training = rows.filter((row) => !days.has(row.day));
  let trainedBefore = 0;
  const heldOut = rows.filter((row) => {
    if (days.has(row.day)) return ![-1, 0].some((step) => areNeighbours(row, training[trainedBefore + step]));
    trainedBefore++;
    return false;
  });
  return { days: [...days].sort(), training, heldOut };
}

export type HoldOut = 'days' | 'incidents' | 'later_part';

/**
 * Holds out whole days. For a class that this leaves unscored it holds out its last incident, or else the later third
 * of its only one. `how` is the weakest of the ways that it took.
 */
export function holdOutSomehow<T extends SampleTag>(
  rows: T[],
  random: Random,
): Omit<Split<T>, 'days'> & { how: HoldOut } {
  let { training, heldOut } = holdOutDays(rows, random);
  const ways = new Set<HoldOut>();
  const scored = labelCounts(heldOut);
  for (const label of labelCounts(rows).keys()) {
    if (scored.has(label)) continue;
    const numbers = incidentsOf(training);
    const own = training.flatMap((row, index) => (row.label === label ? { row, incident: numbers[index] } : []));
    const last = own.filter(({ incident }) => incident === own[own.length - 1].incident);
    const isWhole = own.length - last.length >= Math.max(LEAST_KEPT.count, LEAST_KEPT.share * own.length);
    const count = isWhole ? last.length : Math.min(Math.ceil(own.length / 3), own.length - LEAST_KEPT.count);
    if (count <= 0) continue;
    const taken = new Set(own.slice(-count).map(({ row }) => row));
    ways.add(isWhole ? 'incidents' : 'later_part');
    [training, heldOut] = [training.filter((row) => !taken.has(row)), [...heldOut, ...taken]];
  }
  return {
    training,
    heldOut,
    how: ways.has('later_part') ? 'later_part' : ways.has('incidents') ? 'incidents' : 'days',
  };
}
