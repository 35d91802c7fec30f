import { clamp, sum } from '../../models/numeric.ts';
import type { Conditions } from '../../models/plant.ts';

/** A healthy string's voltage over its twin's, before it is known: cables, and cells warmer than the probe. */
export const USUAL_VOLTAGE = 0.975;

/** A string's healthy offset from its twin in one quantity: a Bayesian line in temperature and log irradiance. */
export interface Calibration {
  weights: number[];
  covariance: number[][];
  /** How many values it has learnt from, and the mean square by which it misses them. */
  count: number;
  variance: number;
}

/** As shares of the twin's value. */
export interface CalibrationLimits {
  /** No healthy string lies beyond these, so a fault that is there on the first day is not learnt. */
  lowest: number;
  highest: number;
  /** The prior's deviation: of the offset, of its change over 25 K, and of its change as the light grows e-fold. */
  prior: [number, number, number];
}

/** Well above one value's true noise, because neighbouring values share their errors. */
const NOISE = 0.015;
/** Once it is this sure of some conditions, it learns no more in them, and so cannot follow a slow fault. */
const SETTLED = 0.0015;
const LEAST_COUNT = 20;

export function blankCalibration({ prior }: CalibrationLimits): Calibration {
  const covariance = prior.map((deviation, row) => prior.map((_, column) => (row === column ? deviation ** 2 : 0)));
  return { weights: [0, 0, 0], covariance, count: 0, variance: 0 };
}

export const isCalibrated = ({ count }: Calibration): boolean => count >= LEAST_COUNT;

const termsOf = ({ irradiance, moduleTemp }: Conditions): number[] => [
  1,
  (moduleTemp - 45) / 25,
  Math.log(irradiance / 800),
];
const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function offsetAt(
  { weights }: Calibration,
  { lowest, highest }: CalibrationLimits,
  conditions: Conditions,
): number {
  return clamp(dot(weights, termsOf(conditions)), lowest, highest);
}

/** How much less sure than settled the offset is in these conditions, as a deviation. */
export function doubtAt({ covariance }: Calibration, conditions: Conditions): number {
  const terms = termsOf(conditions);
  return Math.max(0, Math.sqrt(sum(covariance.map((row, at) => terms[at] * dot(row, terms)))) - SETTLED);
}

/** One step of a Kalman filter, in which an outlier counts as three deviations. */
export function learn(calibration: Calibration, conditions: Conditions, value: number): void {
  if (doubtAt(calibration, conditions) === 0) return;
  const { weights, covariance } = calibration;
  const terms = termsOf(conditions);
  const spread = covariance.map((row) => dot(row, terms));
  const variance = dot(terms, spread) + NOISE ** 2;
  const surprise = clamp(value - dot(weights, terms), -3 * Math.sqrt(variance), 3 * Math.sqrt(variance));
  calibration.weights = weights.map((weight, at) => weight + (spread[at] * surprise) / variance);
  calibration.covariance = covariance.map((row, at) =>
    row.map((cell, other) => cell - (spread[at] * spread[other]) / variance),
  );
  // The first surprises are the offset itself.
  if (++calibration.count > 3) calibration.variance += (surprise ** 2 - calibration.variance) / (calibration.count - 3);
}
