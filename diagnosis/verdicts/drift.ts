import { clamp } from '../../models/numeric.ts';

/** A cumulative sum of losses (Page, 1954), which finds a small, steady one under noise. */
export interface Drift {
  /** In allowances. */
  sum: number;
  /** The mean loss since the sum left zero, and the number of values in it. */
  loss: number;
  count: number;
  isAlarmed: boolean;
}

export const blankDrift = (): Drift => ({ sum: 0, loss: 0, count: 0, isAlarmed: false });

/** The mean follows a fault that grows. */
const LONGEST_MEAN = 20;

/**
 * Adds one loss. Losses under `allowance` wear the sum down, and the alarm needs `threshold` allowances on top.
 * No value adds more than `largestStep` of them, so that one wild sample raises nothing.
 */
export function addLoss(drift: Drift, loss: number, allowance: number, threshold: number, largestStep: number): void {
  drift.sum = clamp(drift.sum + clamp(loss / allowance - 1, -2, largestStep), 0, 1.5 * threshold);
  drift.count = drift.sum > 0 ? Math.min(drift.count + 1, LONGEST_MEAN) : 0;
  drift.loss = drift.sum > 0 ? drift.loss + (loss - drift.loss) / drift.count : 0;
  drift.isAlarmed = drift.sum >= (drift.isAlarmed ? 0.5 : 1) * threshold;
}
