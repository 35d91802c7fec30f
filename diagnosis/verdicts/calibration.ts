import { clamp, sum } from '../../models/numeric.ts';
import type { Conditions } from '../../models/plant.ts';
import { VERDICT } from './limits.ts';

/** A string's healthy offset from its twin in one quantity: a Bayesian line in temperature and log irradiance. */
export interface Calibration {
  weights: number[];
  covariance: number[][];
  /** How many values it has learnt from, and the mean square by which it misses them. */
  count: number;
  variance: number;
}

export type CalibrationLimits = (typeof VERDICT.calibration)['voltage' | 'current' | 'voc' | 'lean'];

const { noise, settled, leastCount, firstSurprises, outlier } = VERDICT.calibration;

export function blankCalibration({ prior }: CalibrationLimits): Calibration {
  const covariance = prior.map((deviation, row) => prior.map((_, column) => (row === column ? deviation ** 2 : 0)));
  return { weights: [0, 0, 0], covariance, count: 0, variance: 0 };
}

export const isCalibrated = ({ count }: Calibration): boolean => count >= leastCount;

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
  return Math.max(0, Math.sqrt(sum(covariance.map((row, at) => terms[at] * dot(row, terms)))) - settled);
}

/** One step of a Kalman filter. */
export function learn(calibration: Calibration, conditions: Conditions, value: number): void {
  if (doubtAt(calibration, conditions) === 0) return;
  const { weights, covariance } = calibration;
  const terms = termsOf(conditions);
  const spread = covariance.map((row) => dot(row, terms));
  const variance = dot(terms, spread) + noise ** 2;
  const surprise = clamp(value - dot(weights, terms), -outlier * Math.sqrt(variance), outlier * Math.sqrt(variance));
  calibration.weights = weights.map((weight, at) => weight + (spread[at] * surprise) / variance);
  calibration.covariance = covariance.map((row, at) =>
    row.map((cell, other) => cell - (spread[at] * spread[other]) / variance),
  );
  if (++calibration.count > firstSurprises)
    calibration.variance += (surprise ** 2 - calibration.variance) / (calibration.count - firstSurprises);
}
