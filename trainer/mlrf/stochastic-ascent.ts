import { ModelError } from '../../models/model-error.ts';
import { clamp } from '../../models/numeric.ts';
import type { Random } from '../random.ts';
import { addRow, type Mlr, type MlrProblem, type Solver, scoreOfRow } from './mlr.ts';

export interface Schedule {
  rate: number;
  epochs: number;
}

export const PAPER_SCHEDULE: Schedule = { rate: 0.01, epochs: 1000 };

/** e^(−w·x) stays finite and above zero within this. */
const SCORE_LIMIT = 300;

/** ∂L/∂(w·x) for one row with the label `s`, where `e` is e^(−w·x). */
export function slopeOfScore(s: number, b: number, e: number): number {
  return e * ((s - 1) / (b * b + e) + 1 / (1 + b * b + e));
}

/** ∂L/∂b for one row. Algorithm A1 of the paper adds the second term, which is a misprint. */
export function slopeOfB(s: number, b: number, e: number): number {
  return 2 * b * ((1 - s) / (b * b + e) - 1 / (1 + b * b + e));
}

/** The rows in random order, copied so that each epoch reads memory from start to end. */
function shuffled({ rows, width, observations, penalty }: MlrProblem, random: Random): MlrProblem {
  const order = random.permutation(observations.length);
  const copy = new Float32Array(rows.length);
  for (const [place, row] of order.entries()) copy.set(rows.subarray(row * width, (row + 1) * width), place * width);
  return { rows: copy, width, observations: order.map((row) => ({ ...observations[row] })), penalty };
}

/** One pass over the rows. Changes `weights`, and gives the new b. */
function ascend(problem: MlrProblem, rate: number, weights: Float64Array, startB: number): number {
  let b = startB;
  for (let row = 0; row < problem.observations.length; row++) {
    const { target, certain, weight, offset } = problem.observations[row];
    const e = Math.exp(-clamp(scoreOfRow(problem, row, weights) + offset, -SCORE_LIMIT, SCORE_LIMIT));
    addRow(problem, row, rate * weight * slopeOfScore(target, certain ? 0 : b, e), weights);
    if (!certain) b += rate * weight * slopeOfB(target, b, e);
  }
  const decay = Math.exp(-rate * problem.penalty);
  for (let column = 1; column < weights.length; column++) weights[column] *= decay;
  return b;
}

/** The paper's solver (Algorithm A1): a step for each row, from weights of 1 and b = 1. The rows are shuffled once. */
export function stochasticAscent({ rate, epochs }: Schedule, random: Random): Solver {
  return async (problem): Promise<Mlr> => {
    const mixed = shuffled(problem, random);
    const weights = new Float64Array(problem.width).fill(1);
    let b = problem.observations.every(({ certain }) => certain) ? 0 : 1;
    for (let epoch = 0; epoch < epochs; epoch++) b = ascend(mixed, rate, weights, b);
    weights[0] += Math.log1p(b * b);
    if (!weights.every(Number.isFinite)) {
      throw new ModelError('bad_training_data', `MLR diverged at a learning rate of ${rate}. Lower the rate.`);
    }
    return { weights, logB: Math.log(Math.abs(b)) };
  };
}
