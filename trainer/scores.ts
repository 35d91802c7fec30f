import { likeliest, type Probabilities } from '../models/bundle/classifier.ts';
import type { Scores } from '../models/bundle/manifest.ts';
import { ANY_FAULT, NORMAL } from '../models/classes.ts';

const rounded = (value: number): number => Number(value.toFixed(4));

/** The harmonic mean of precision and recall. Zero when nothing is true or predicted. */
export function fScore(truth: boolean[], predicted: boolean[]): number {
  const count = (flags: boolean[]): number => flags.filter(Boolean).length;
  const hits = count(truth.map((isTrue, index) => isTrue && predicted[index]));
  return hits === 0 ? 0 : (2 * hits) / (count(truth) + count(predicted));
}

/** Whether a sample with this label is a positive for an MLRf head. */
export function belongsTo(head: string, label: string): boolean {
  return head === ANY_FAULT ? label !== NORMAL : label === head;
}

function fScores(
  labels: string[],
  outputs: Probabilities[],
  predicts: (output: Probabilities, name: string) => boolean,
): Scores['fScore'] {
  const scoreOf = (name: string): number =>
    fScore(
      labels.map((label) => belongsTo(name, label)),
      outputs.map((output) => predicts(output, name)),
    );
  return Object.fromEntries(Object.keys(outputs[0]).map((name) => [name, rounded(scoreOf(name))]));
}

/** For a model that chooses one class. */
export function scoreClasses(data: string, labels: string[], outputs: Probabilities[]): Scores {
  const right = outputs.filter((output, index) => likeliest(output) === labels[index]).length;
  const fScore = fScores(labels, outputs, (output, name) => likeliest(output) === name);
  return { data, samples: labels.length, accuracy: rounded(right / labels.length), fScore };
}

/** For a model whose heads each answer yes or no. */
export function scoreHeads(data: string, labels: string[], outputs: Probabilities[]): Scores {
  return { data, samples: labels.length, fScore: fScores(labels, outputs, (output, name) => output[name] > 0.5) };
}

/** A row for each true class, and a column for each predicted one. Both lists hold class indices. */
export function confusionCounts(
  truth: ArrayLike<number>,
  predicted: ArrayLike<number>,
  classCount: number,
): number[][] {
  const counts = Array.from({ length: classCount }, () => new Array<number>(classCount).fill(0));
  for (let row = 0; row < truth.length; row++) counts[truth[row]][predicted[row]]++;
  return counts;
}
