import { bisect, mean } from '../../models/numeric.ts';

/** The area under the ROC curve: the chance that a value of `low` is below one of `high`. A tie counts as half. */
export function auroc(low: number[], high: number[]): number {
  const sorted = Float64Array.from(low).sort();
  const countWhile = (holds: (value: number) => boolean): number =>
    Math.round(bisect(0, sorted.length, (place) => holds(sorted[Math.floor(place)]), 30));
  const ranks = high.map((value) => (countWhile((other) => other < value) + countWhile((other) => other <= value)) / 2);
  return mean(ranks) / sorted.length;
}
