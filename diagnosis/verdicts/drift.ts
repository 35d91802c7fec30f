// Finds a small, steady loss under noise: a cumulative sum (Page, 1954) of the log likelihood ratio of "the loss is there"
// to "it is not". A probe's error wanders, so each of the two follows that wander with a Kalman filter of its own.
import { clamp } from '../../models/numeric.ts';
import { VERDICT } from './limits.ts';

const { drift: limits } = VERDICT;

/** How a string's healthy values scatter. Both are squares of shares. */
export interface Noise {
  count: number;
  variance: number;
  /** Half the mean square of the change from one value to the next: the part of the variance that does not wander. */
  jitter: number;
}

export interface Drift {
  /** In nats. */
  sum: number;
  /** The mean loss since the sum left zero, and the number of values in it. */
  loss: number;
  count: number;
  isAlarmed: boolean;
  /** The wander as it is without the loss, and with it, and the variance of either estimate. */
  wander?: { healthy: number; faulty: number; variance: number };
  /** The last value. */
  last?: number;
}

export const blankDrift = (): Drift => ({ sum: 0, loss: 0, count: 0, isAlarmed: false });

/** Takes a healthy value, and the one before it. */
export function learnNoise(noise: Noise, loss: number, last: number): void {
  const weight = 1 / Math.min(++noise.count, limits.noiseValues);
  noise.variance += weight * (loss ** 2 - noise.variance);
  noise.jitter += weight * ((loss - last) ** 2 / 2 - noise.jitter);
}

/** The deviation of independent values that would leave a long mean as unsure as these do. */
export function lastingDeviation({ variance, jitter }: Noise): number {
  const { memory } = limits;
  return Math.sqrt(Math.min(variance, jitter) + (Math.max(0, variance - jitter) * (1 + memory)) / (1 - memory));
}

/** Adds one loss. `least` is the smallest fault. */
export function addLoss(drift: Drift, loss: number, least: number, noise: Noise): void {
  const jitter = Math.max(noise.jitter, (limits.leastJitter * least) ** 2);
  const wandering = Math.max(noise.variance - noise.jitter, (limits.leastWander * least) ** 2);
  const { memory, threshold, ceiling, largestStep } = limits;
  const known = drift.wander ?? { healthy: 0, faulty: 0, variance: wandering };
  const variance = memory ** 2 * known.variance + (1 - memory ** 2) * wandering;
  const [healthy, faulty] = [memory * known.healthy, memory * known.faulty];
  const [ifHealthy, ifFaulty] = [loss - healthy, loss - least - faulty];
  const evidence = (ifHealthy ** 2 - ifFaulty ** 2) / (2 * (variance + jitter));
  drift.sum = clamp(drift.sum + clamp(evidence, -largestStep, largestStep), 0, ceiling);
  drift.isAlarmed = drift.isAlarmed ? drift.sum > 0 : drift.sum >= threshold;

  const gain = variance / (variance + jitter);
  // No wander is as large as the fault.
  const followed = (wander: number, surprise: number): number => clamp(wander + gain * surprise, -least, least);
  const wander = {
    healthy: followed(healthy, ifHealthy),
    faulty: followed(faulty, ifFaulty),
    variance: (1 - gain) * variance,
  };
  // At either end of the sum one state is sure, and the other could only begin from it.
  if (drift.sum === 0) wander.faulty = wander.healthy;
  // What is lost beyond the smallest fault is a larger fault, and goes with it.
  if (drift.sum === ceiling) wander.healthy = Math.min(0, wander.faulty);
  drift.wander = wander;

  drift.count = drift.sum > 0 ? Math.min(drift.count + 1, limits.meanOf) : 0;
  drift.loss = drift.sum > 0 ? drift.loss + (loss - drift.loss) / drift.count : 0;
}
