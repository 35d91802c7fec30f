import { indexOfLargest } from '../../models/numeric.ts';

/** The class index of a sample that has neither a label nor a pseudo-label. */
export const UNLABELLED = -1;

/** The likeliest class of each sample, and its probability. */
export interface Guesses {
  classes: Int32Array;
  confidences: Float32Array;
}

/** For one class: of the guesses with at least `threshold` confidence, the most confident `keepRate` are kept. */
export interface Filter {
  threshold: number;
  keepRate: number;
}

/** A filter for each class, from the size of each class in the training set. Rounds count from 1. */
export type SelectionRule = (sizes: number[], round: number) => Filter[];

/** δ: above this size a class no longer lacks recall. The paper gives no value. */
export const SUFFICIENT_SIZE = 500;
const THRESHOLDS = { largest: 0.99, scarce: 0, sufficient: 0.95 };

export function guessesOf(probabilities: Float32Array, classCount: number): Guesses {
  const classes = Int32Array.from({ length: probabilities.length / classCount }, (_, sample) =>
    indexOfLargest(probabilities.subarray(sample * classCount, (sample + 1) * classCount)),
  );
  return {
    classes,
    confidences: Float32Array.from(classes, (best, sample) => probabilities[sample * classCount + best]),
  };
}

export function classSizes(labels: Int32Array, classCount: number): number[] {
  const sizes = new Array<number>(classCount).fill(0);
  for (const label of labels) if (label !== UNLABELLED) sizes[label]++;
  return sizes;
}

/** Equation 5: with the I classes ranked by size, ψᵢ = N(I+1−i) / N(1). An empty class has no rank, and keeps none. */
export function keepRates(sizes: number[]): number[] {
  const ranked = sizes.filter((size) => size > 0).sort((a, b) => b - a);
  return sizes.map((size) => (size > 0 ? ranked[ranked.length - 1 - ranked.lastIndexOf(size)] / ranked[0] : 0));
}

/** FSR-SSL: the dual thresholds of equation 6, and the rebalancing of equation 5. */
export const rebalancing: SelectionRule = (sizes, round) => {
  const largest = indexOfLargest(sizes);
  return keepRates(sizes).map((keepRate, index) => {
    if (round > 1 && sizes[index] > SUFFICIENT_SIZE) return { threshold: THRESHOLDS.sufficient, keepRate };
    return { threshold: index === largest ? THRESHOLDS.largest : THRESHOLDS.scarce, keepRate };
  });
};

/** Gives pseudo-labels to the unlabelled samples that pass their class's filter, in place. Gives their number. */
export function addPseudoLabels(labels: Int32Array, { classes, confidences }: Guesses, filters: Filter[]): number {
  const candidates = filters.map((): number[] => []);
  for (const [sample, guess] of classes.entries()) {
    if (labels[sample] === UNLABELLED && confidences[sample] >= filters[guess].threshold)
      candidates[guess].push(sample);
  }
  let added = 0;
  for (const [guess, samples] of candidates.entries()) {
    samples.sort((a, b) => confidences[b] - confidences[a]);
    const kept = samples.slice(0, Math.ceil(filters[guess].keepRate * samples.length));
    for (const sample of kept) labels[sample] = guess;
    added += kept.length;
  }
  return added;
}
