import { mean } from '../../models/numeric.ts';
import type { Random } from '../random.ts';
import { evolveFront } from './evolve.ts';
import { shareLabels, UNLABELLED, vote } from './sharing.ts';
import type { Solution } from './solution.ts';

/** Each feature with mean 0 and deviation 1. A constant one becomes 0. */
export function standardised(rows: number[][]): number[][] {
  const scales = rows[0].map((first, feature) => {
    // Taken from the first row, a constant feature is exactly 0, and rounding in its mean cannot pass for spread.
    const offsets = rows.map((row) => row[feature] - first);
    const centre = mean(offsets);
    return { centre: first + centre, deviation: Math.sqrt(mean(offsets.map((offset) => (offset - centre) ** 2))) || 1 };
  });
  return rows.map((row) => scales.map(({ centre, deviation }, feature) => (row[feature] - centre) / deviation));
}

/** MECA as published, on the rows of one band. A row that never meets a label stays UNLABELLED. */
export function labelAsInPaper(
  rows: number[][],
  classes: number[],
  random: Random,
): { front: Solution[]; predicted: number[] } {
  const front = evolveFront(rows, random);
  const counts = shareLabels(front, classes, Math.max(...classes) + 1);
  return { front, predicted: counts.map((byPart) => vote(byPart)?.classIndex ?? UNLABELLED) };
}
