import { sum } from '../../models/numeric.ts';
import type { Observation } from './observations.ts';

/**
 * Modified logistic regression (Jaskie, Elkan and Spanias, 2019) learns from labelled positives and unlabelled rows.
 * The chance that a row is labelled is g = 1 / (1 + b² + e^(−w·x)), and the share of positives that carry a label is
 * c = 1 / (1 + b²). Then g / c, the chance of a positive, is a plain sigmoid once ln(1 + b²) joins the intercept.
 * Where every observation is certain, this is ordinary logistic regression.
 */
export interface Mlr {
  /** Of that sigmoid. The first is the intercept. */
  weights: Float64Array;
  /** ln b. Fitting b itself can stall at b = 0, where its gradient is zero. */
  logB: number;
}

/** A row of terms for each observation. */
export interface Design {
  /** Row by row. The first column is all ones. */
  rows: Float32Array;
  width: number;
}

export interface MlrProblem extends Design {
  observations: Observation[];
  /** Of half the squared weights, without the intercept, against the summed log-likelihood. */
  penalty: number;
}

/** A solver may ignore `start`. */
export type Solver = (problem: MlrProblem, start?: Mlr) => Promise<Mlr>;

export function sigmoid(value: number): number {
  return 1 / (1 + Math.exp(-value));
}

/** c: the share of positives that carry a label. */
export function labelShare({ logB }: Mlr): number {
  return sigmoid(-2 * logB);
}

/** w·x for one row. Four running sums let the processor overlap the additions. */
export function scoreOfRow({ rows, width }: Design, row: number, weights: Float64Array): number {
  const start = row * width;
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let column = 0;
  for (; column + 3 < width; column += 4) {
    first += weights[column] * rows[start + column];
    second += weights[column + 1] * rows[start + column + 1];
    third += weights[column + 2] * rows[start + column + 2];
    fourth += weights[column + 3] * rows[start + column + 3];
  }
  for (; column < width; column++) first += weights[column] * rows[start + column];
  return first + second + third + fourth;
}

/** Adds `factor` times one row to `total`. */
export function addRow({ rows, width }: Design, row: number, factor: number, total: Float64Array): void {
  const start = row * width;
  let column = 0;
  for (; column + 3 < width; column += 4) {
    total[column] += factor * rows[start + column];
    total[column + 1] += factor * rows[start + column + 1];
    total[column + 2] += factor * rows[start + column + 2];
    total[column + 3] += factor * rows[start + column + 3];
  }
  for (; column < width; column++) total[column] += factor * rows[start + column];
}

/** Keeps both a chance and its complement above zero. */
const LEAST_CHANCE = 1e-15;

export function positiveChances(problem: MlrProblem, { weights }: Mlr): Float64Array {
  const chances = new Float64Array(problem.observations.length);
  for (let row = 0; row < chances.length; row++) {
    const chance = sigmoid(scoreOfRow(problem, row, weights) + problem.observations[row].offset);
    chances[row] = LEAST_CHANCE + (1 - 2 * LEAST_CHANCE) * chance;
  }
  return chances;
}

export function logLikelihood(problem: MlrProblem, model: Mlr, chances = positiveChances(problem, model)): number {
  const share = labelShare(model);
  let total = 0;
  for (let row = 0; row < chances.length; row++) {
    const { target, certain, weight } = problem.observations[row];
    const chance = certain ? chances[row] : share * chances[row];
    if (target > 0) total += weight * target * Math.log(chance);
    if (target < 1) total += weight * (1 - target) * Math.log(1 - chance);
  }
  return total;
}

/** The log-likelihood, less the penalty. */
export function objective(problem: MlrProblem, model: Mlr, chances = positiveChances(problem, model)): number {
  const squares = sum(model.weights.subarray(1).map((weight) => weight ** 2));
  return logLikelihood(problem, model, chances) - (problem.penalty / 2) * squares;
}

/** A row that pulls less than this is not worth adding. */
const LEAST_PULL = 1e-9;

/** The objective's gradient for each weight, then for ln b. */
export function gradient(problem: MlrProblem, model: Mlr, chances = positiveChances(problem, model)): Float64Array {
  const { width, observations, penalty } = problem;
  const share = labelShare(model);
  const result = new Float64Array(width + 1);
  for (let row = 0; row < chances.length; row++) {
    const { target, certain, weight } = observations[row];
    const ceiling = certain ? 1 : share;
    const surprise = (weight * (target - ceiling * chances[row])) / (1 - ceiling * chances[row]);
    const pull = surprise * (1 - chances[row]);
    if (Math.abs(pull) > LEAST_PULL) addRow(problem, row, pull, result);
    result[width] -= 2 * (1 - ceiling) * surprise;
  }
  for (let column = 1; column < width; column++) result[column] -= penalty * model.weights[column];
  return result;
}
