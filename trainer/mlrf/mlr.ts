import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { ModelError } from '../../models/model-error.ts';
import { clamp, mean, sum } from '../../models/numeric.ts';
import { type CompiledGraph, compile } from '../graph/compile.ts';
import { matrixProduct } from '../graph/operations.ts';
import { ANY_SIZE, input } from '../graph/tensor.ts';

/**
 * Modified logistic regression (Jaskie, Elkan and Spanias, 2019) learns from labelled positives and unlabelled rows.
 * The chance that a row is labelled is g = 1 / (1 + b² + e^(−w·x)), and the share of positives that carry a label is
 * c = 1 / (1 + b²). Then g / c, the chance of a positive, is a plain sigmoid once ln(1 + b²) joins the intercept.
 */
export interface Mlr {
  /** Of that sigmoid. The first is the intercept. */
  weights: Float64Array;
  /** ln b. Fitting b itself can stall at b = 0, where its gradient is zero. */
  logB: number;
}

export interface MlrProblem {
  /** Row by row. The first column is all ones. */
  rows: Float32Array;
  width: number;
  /** 1 for a labelled positive, 0 for an unlabelled row. */
  labelled: Uint8Array;
  /** Of half the squared weights, without the intercept, against the summed log-likelihood. */
  penalty: number;
}

export function sigmoid(value: number): number {
  return 1 / (1 + Math.exp(-value));
}

/** c: the share of positives that carry a label. */
export function labelShare({ logB }: Mlr): number {
  return sigmoid(-2 * logB);
}

function positiveChances({ rows, width, labelled }: MlrProblem, { weights }: Mlr): Float64Array {
  const chances = new Float64Array(labelled.length);
  for (let row = 0; row < labelled.length; row++) {
    let score = 0;
    for (let column = 0; column < width; column++) score += weights[column] * rows[row * width + column];
    chances[row] = sigmoid(score);
  }
  return chances;
}

/** The log-likelihood of the labels, less the penalty. */
export function objective(problem: MlrProblem, model: Mlr, chances = positiveChances(problem, model)): number {
  const share = labelShare(model);
  let total = (-problem.penalty / 2) * sum(model.weights.subarray(1).map((weight) => weight ** 2));
  for (let row = 0; row < chances.length; row++) {
    const chance = share * chances[row];
    total += problem.labelled[row] ? Math.log(Math.max(chance, Number.MIN_VALUE)) : Math.log1p(-chance);
  }
  return total;
}

/** The objective's gradient for each weight, then for ln b. */
export function gradient(problem: MlrProblem, model: Mlr, chances = positiveChances(problem, model)): Float64Array {
  const { rows, width, labelled, penalty } = problem;
  const share = labelShare(model);
  const result = new Float64Array(width + 1);
  for (let row = 0; row < labelled.length; row++) {
    const surprise = (labelled[row] - share * chances[row]) / (1 - share * chances[row]);
    const pull = surprise * (1 - chances[row]);
    for (let column = 0; column < width; column++) result[column] += pull * rows[row * width + column];
    result[width] -= 2 * (1 - share) * surprise;
  }
  for (let column = 1; column < width; column++) result[column] -= penalty * model.weights[column];
  return result;
}

type GramGraph = CompiledGraph<'gram', Float64Array>;
const GRAM_ROWS = 1024;

/** The Fisher information of the weights and ln b. It only steers the steps, so rows that add next to none are left out. */
async function information(problem: MlrProblem, model: Mlr, chances: Float64Array, graph: GramGraph): Promise<Matrix> {
  const { rows, width, penalty } = problem;
  const share = labelShare(model);
  const size = width + 1;
  const total = new Float64Array(size * size);
  const block = new Float64Array(GRAM_ROWS * size);
  let filled = 0;
  for (let row = 0; row < chances.length; row++) {
    const root = Math.sqrt((share * chances[row]) / (1 - share * chances[row]));
    const [ofScore, ofLogB] = [root * (1 - chances[row]), -2 * root * (1 - share)];
    if (ofScore < 1e-4) total[size * size - 1] += ofLogB ** 2;
    else {
      for (let column = 0; column < width; column++)
        block[filled * size + column] = ofScore * rows[row * width + column];
      block[filled++ * size + width] = ofLogB;
    }
    if (filled === GRAM_ROWS || (filled > 0 && row === chances.length - 1)) {
      const { gram } = await graph.run({ block: block.subarray(0, filled * size) });
      for (let index = 0; index < total.length; index++) total[index] += gram[index];
      filled = 0;
    }
  }
  for (let column = 0; column < size; column++) total[column * size + column] += column % width ? penalty : 1e-6;
  return Matrix.from1DArray(size, size, total);
}

/** Keeps c between 0.0003 and 0.9997, where both likelihood terms stay finite. */
const LOG_B_LIMIT = 4;
const MOST_STEPS = 80;
/** A step that gains less log-likelihood for each row than this ends the fit. */
const CONVERGED = 2e-7;

/** Fisher scoring with step halving. */
async function climb(problem: MlrProblem, start: Mlr, graph: GramGraph): Promise<Mlr> {
  let [model, chances] = [start, positiveChances(problem, start)];
  let best = objective(problem, model, chances);
  for (let step = 0; step < MOST_STEPS; step++) {
    const factors = new CholeskyDecomposition(await information(problem, model, chances, graph));
    if (!factors.isPositiveDefinite()) break;
    const direction = factors.solve(Matrix.columnVector([...gradient(problem, model, chances)])).to1DArray();
    const before = best;
    for (let length = 1; length > 1e-4 && best === before; length /= 2) {
      const trial: Mlr = {
        weights: model.weights.map((weight, column) => weight + length * direction[column]),
        logB: clamp(model.logB + length * direction[problem.width], -LOG_B_LIMIT, LOG_B_LIMIT),
      };
      const trialChances = positiveChances(problem, trial);
      const value = objective(problem, trial, trialChances);
      if (value > best) [model, chances, best] = [trial, trialChances, value];
    }
    if (best - before < CONVERGED * chances.length) break;
  }
  return model;
}

const logBOf = (share: number): number => Math.log(1 / clamp(share, 0.001, 0.95) - 1) / 2;

/**
 * The likelihood has a false peak at c = 1, where the fit predicts the labels and not the faults. The rows that a fit
 * is surest of are faults, so c must be near the share of them that is labelled. Gives that share where it is not.
 */
function correctedShare(problem: MlrProblem, model: Mlr): number | null {
  const chances = positiveChances(problem, model);
  const surest = [...chances.keys()].sort((a, b) => chances[b] - chances[a]).slice(0, sum(problem.labelled));
  const share = mean(surest.map((row) => problem.labelled[row]));
  return labelShare(model) > 1.5 * share ? share : null;
}

/** Fits from `start`, or else from no weights, and again from a corrected c if the fit's own is implausible. */
export async function fitMlr(problem: MlrProblem, start?: Mlr): Promise<Mlr> {
  const labelledRows = mean(problem.labelled);
  if (!(labelledRows > 0 && labelledRows < 1)) {
    const message = 'MLR needs both labelled faults and unlabelled samples. Add some of each.';
    throw new ModelError('bad_training_data', message);
  }
  const block = input('block', [ANY_SIZE, problem.width + 1]);
  const graph = await compile<'gram', Float64Array>(
    { gram: matrixProduct(block, block, { transposeA: true }) },
    { edges: 'float64', arithmetic: 'float64' },
  );
  try {
    // With no weights, every row is a fault with a chance of one half.
    const blank = { weights: new Float64Array(problem.width), logB: logBOf(2 * labelledRows) };
    const first = await climb(problem, start ?? blank, graph);
    const share = correctedShare(problem, first);
    if (share === null) return first;
    const second = await climb(problem, { weights: first.weights, logB: logBOf(share) }, graph);
    return objective(problem, second) > objective(problem, first) ? second : first;
  } finally {
    await graph.release();
  }
}
