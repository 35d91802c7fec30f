import { ModelError } from '../../models/model-error.ts';
import { clamp, sum } from '../../models/numeric.ts';
import { solveSymmetric } from './cholesky.ts';
import { type Gram, withGram } from './gram.ts';
import { gradient, labelShare, type Mlr, type MlrProblem, objective, positiveChances, scoreOfRow } from './mlr.ts';
import { type Observation, totalWeight } from './observations.ts';

/** A row whose information is under this share of the penalty barely turns a step. */
const NEGLIGIBLE = 1e-4;
/** Keeps the matrix positive definite where the data say nothing of a weight. */
const JITTER = 1e-6;

/** The Fisher information of the weights and ln b. It only steers the steps, so rows that add next to none are left out. */
async function information(problem: MlrProblem, model: Mlr, chances: Float64Array, gram: Gram): Promise<Float64Array> {
  const { rows, width, observations, penalty } = problem;
  const share = labelShare(model);
  let ofLogBAlone = 0;
  const total = await gram(chances.length, (row, block, at) => {
    const ceiling = observations[row].certain ? 1 : share;
    const root = Math.sqrt((observations[row].weight * ceiling * chances[row]) / (1 - ceiling * chances[row]));
    const ofScore = root * (1 - chances[row]);
    const ofLogB = -2 * root * (1 - ceiling);
    if (ofScore ** 2 <= NEGLIGIBLE * penalty) {
      ofLogBAlone += ofLogB ** 2;
      return false;
    }
    for (let column = 0; column < width; column++) block[at + column] = ofScore * rows[row * width + column];
    block[at + width] = ofLogB;
    return true;
  });
  for (let column = 0; column <= width; column++) {
    const prior = column === width ? ofLogBAlone : column > 0 ? penalty : 0;
    total[column * (width + 2)] += prior + JITTER;
  }
  return total;
}

/** Keeps c between 0.000006 and 0.999994, where both likelihood terms stay finite. */
const LOG_B_LIMIT = 6;
const MOST_STEPS = 80;
/** A step that gains less log-likelihood than this ends the fit. */
const CONVERGED = 0.03;

/** Fisher scoring with step halving. */
async function climb(problem: MlrProblem, start: Mlr, gram: Gram, share: 'free' | 'held'): Promise<Mlr> {
  const unknowns = share === 'free' ? problem.width + 1 : problem.width;
  let [model, chances] = [start, positiveChances(problem, start)];
  let best = objective(problem, model, chances);
  for (let step = 0; step < MOST_STEPS; step++) {
    const curvature = await information(problem, model, chances, gram);
    const slopes = gradient(problem, model, chances).subarray(0, unknowns);
    const direction = solveSymmetric(curvature, problem.width + 1, slopes);
    if (!direction) break;
    const [from, before] = [model, best];
    for (let length = 1; length > 1e-4 && best === before; length /= 2) {
      const trial: Mlr = {
        weights: from.weights.map((weight, column) => weight + length * direction[column]),
        logB: clamp(from.logB + length * (direction.at(problem.width) ?? 0), -LOG_B_LIMIT, LOG_B_LIMIT),
      };
      const trialChances = positiveChances(problem, trial);
      const value = objective(problem, trial, trialChances);
      if (value > best) [model, chances, best] = [trial, trialChances, value];
    }
    if (best - before < CONVERGED) break;
  }
  return model;
}

const logBOf = (share: number): number => Math.log(1 / clamp(share, 1e-5, 0.95) - 1) / 2;

const labelledWeight = (observations: Observation[]): number =>
  sum(observations.map(({ target, weight, certain }) => (certain ? 0 : target * weight)));

/** The surest rows are those that score highest, down to where they hold this share of the labels. */
const SUREST = 0.8;

/** The share of labels among the surest rows. Those rows are faults, so c must be near it. */
function shareAmongSurest(problem: MlrProblem, { weights }: Mlr): number {
  const { observations } = problem;
  const scores = observations.map(({ offset }, row) => scoreOfRow(problem, row, weights) + offset);
  const enough = SUREST * labelledWeight(observations);
  let [labelled, all] = [0, 0];
  for (const row of [...scores.keys()].sort((a, b) => scores[b] - scores[a])) {
    const { target, weight, certain } = observations[row];
    if (labelled >= enough) break;
    if (!certain) [labelled, all] = [labelled + target * weight, all + weight];
  }
  return labelled / all;
}

/**
 * The likelihood has a false peak at c = 1, where the fit predicts the labels and not the faults. A c this many times
 * the share among the surest rows is on the way to it.
 */
const IMPLAUSIBLE = 1.3;

/** With no weights, every row is a fault with a chance of one half. */
function blankModel({ observations, width }: MlrProblem): Mlr {
  const labelled = labelledWeight(observations) / totalWeight(observations);
  if (!(labelled > 0 && labelled < 1)) {
    const message = 'MLR needs both labelled faults and unlabelled samples. Add some of each.';
    throw new ModelError('bad_training_data', message);
  }
  return { weights: new Float64Array(width), logB: logBOf(2 * labelled) };
}

/** The likeliest fit: from `start` or no weights, and again from a corrected c if the fit's own is implausible. */
export async function fitMlr(problem: MlrProblem, start = blankModel(problem)): Promise<Mlr> {
  return withGram(problem.width + 1, async (gram) => {
    const first = await climb(problem, start, gram, 'free');
    const share = shareAmongSurest(problem, first);
    if (labelShare(first) < IMPLAUSIBLE * share) return first;
    const second = await climb(problem, { weights: first.weights, logB: logBOf(share) }, gram, 'free');
    return objective(problem, second) > objective(problem, first) ? second : first;
  });
}

/** Held at its true value, c lets chance gaps among the labels become holes in the fault. Lower, it fills them. */
const SHARE_MARGIN = 0.6;

/**
 * The product's solver. With few labels a penalty makes the false peak the highest, because a sharp boundary needs
 * large weights. So c is held during the fit, a margin below the share of labels among the surest rows, and is then
 * counted from the faults that were found.
 */
export async function fitScarceLabels(problem: MlrProblem, start?: Mlr): Promise<Mlr> {
  const uncertain = problem.observations.filter(({ certain }) => !certain);
  const shareOfAll = labelledWeight(uncertain) / totalWeight(uncertain);
  const heldFor = (fit: Mlr): Mlr => {
    const share = shareAmongSurest(problem, fit);
    // At or below the share of labels among all rows, the best fit calls every row a fault, and never recovers.
    return { ...fit, logB: logBOf(Math.max(SHARE_MARGIN * share, (share + shareOfAll) / 2)) };
  };
  const fit = await withGram(problem.width + 1, async (gram) => {
    const rough = start ?? (await climb(problem, blankModel(problem), gram, 'held'));
    const first = await climb(problem, heldFor(rough), gram, 'held');
    const again = heldFor(first);
    return Math.abs(again.logB - first.logB) < 0.1 ? first : climb(problem, again, gram, 'held');
  });
  const chances = positiveChances(problem, fit);
  const found = sum(problem.observations.map(({ certain, weight }, row) => (certain ? 0 : weight * chances[row])));
  return { weights: fit.weights, logB: logBOf(labelledWeight(problem.observations) / found) };
}

/** Fits the weights alone, and keeps the c of `start`. With certain observations, that is logistic regression. */
export function fitWeights(problem: MlrProblem, start?: Mlr): Promise<Mlr> {
  const from = start ?? { weights: new Float64Array(problem.width), logB: -LOG_B_LIMIT };
  return withGram(problem.width + 1, (gram) => climb(problem, from, gram, 'held'));
}
