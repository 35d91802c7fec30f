// The paper's a-posteriori analysis: from a front of clusterings and a few labels to a class for each sample.
import { indexOfLargest, sum } from '../../models/numeric.ts';
import type { Partition } from './coding.ts';
import type { Objectives } from './nsga.ts';

/** The class of a sample that has no label. */
export const UNLABELLED = -1;
export const PART_NAMES = ['compact', 'mixed', 'connected'] as const;

/**
 * Figure 2: rays from the utopian point cut the line between the front's ends into equal thirds. With both objectives
 * scaled from 0 to 1, the ray through (x, y) meets that line x / (x + y) of the way along.
 */
export function splitFront<T extends Objectives>(front: T[]): T[][] {
  const parts = PART_NAMES.map((): T[] => []);
  const [compact, connected] = [front[0], front[front.length - 1]];
  for (const solution of front) {
    const x = (solution.compactness - compact.compactness) / (connected.compactness - compact.compactness);
    const y = (solution.connectivity - connected.connectivity) / (compact.connectivity - connected.connectivity);
    const along = front.length === 1 ? 0 : x / (x + y);
    parts[Math.min(parts.length - 1, Math.floor(parts.length * along))].push(solution);
  }
  return parts;
}

/**
 * The cluster-sharing matrix of one part, with its columns added up by class: for each sample, how often it shares a
 * cluster with a labelled sample of each class. Counting labels by cluster gives that without visiting every pair.
 */
export function sharingCounts(part: Partition[], classes: number[], classCount: number): number[][] {
  const counts = classes.map(() => new Array<number>(classCount).fill(0));
  for (const { clusters, clusterCount } of part) {
    const labels = new Int32Array(clusterCount * classCount);
    for (let sample = 0; sample < classes.length; sample++) {
      if (classes[sample] !== UNLABELLED) labels[clusters[sample] * classCount + classes[sample]]++;
    }
    for (let sample = 0; sample < classes.length; sample++) {
      for (let index = 0; index < classCount; index++) {
        counts[sample][index] += labels[clusters[sample] * classCount + index];
      }
    }
  }
  return counts;
}

export interface Vote {
  classIndex: number;
  probability: number;
}

/** Equation 4 on a sample's counts in each part. The highest share wins. Null if the sample never meets a label. */
export function vote(countsByPart: number[][]): Vote | null {
  let best: Vote | null = null;
  for (const counts of countsByPart) {
    const classIndex = indexOfLargest(counts);
    const probability = counts[classIndex] / sum(counts);
    if (counts[classIndex] > 0 && probability > (best?.probability ?? 0)) best = { classIndex, probability };
  }
  return best;
}

/** For each sample, its sharing counts in each part of the front. */
export function shareLabels(front: (Partition & Objectives)[], classes: number[], classCount: number): number[][][] {
  const byPart = splitFront(front).map((part) => sharingCounts(part, classes, classCount));
  return classes.map((_, sample) => byPart.map((counts) => counts[sample]));
}
