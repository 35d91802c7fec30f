import { sum } from '../../models/numeric.ts';

/** What is known of one sample, for one head. */
export interface Observation {
  features: Float32Array;
  /** 1 with the head's label and 0 without. Where `certain`, the chance that it has the fault. */
  target: number;
  /** The target is the class itself. Otherwise a 0 may hide a fault that nobody labelled. */
  certain: boolean;
  weight: number;
  /** Log-odds that the head's score is added to. */
  offset: number;
}

export function observe(features: Float32Array, target: number, certain: boolean, weight = 1, offset = 0): Observation {
  return { features, target, certain, weight, offset };
}

/** Labelled positives among unlabelled samples, and nothing else. */
export function positiveUnlabelled(samples: Float32Array[], labelled: ArrayLike<number>): Observation[] {
  return samples.map((features, row) => observe(features, labelled[row], false));
}

export function totalWeight(items: { weight: number }[]): number {
  return sum(items.map((item) => item.weight));
}

export function groupBy<T, Key>(items: T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** Its multiples spread evenly and never repeat, so no rhythm in the rows (strings polled in turn) can bias a choice. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** About `most` of the items, evenly spread, which take on the weight of all. */
export function thin<T extends { weight: number }>(items: T[], most: number): T[] {
  if (items.length <= most) return items;
  const kept = items.filter((_, index) => (index * GOLDEN_RATIO) % 1 < most / items.length);
  const factor = totalWeight(items) / totalWeight(kept);
  return kept.map((item) => ({ ...item, weight: item.weight * factor }));
}
