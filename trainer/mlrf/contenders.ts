import { kmeans } from 'ml-kmeans';
import { ANY_FAULT } from '../../models/classes.ts';
import type { Random } from '../random.ts';
import { belongsTo, fScore } from '../scores.ts';
import { chooseHead, FOLDS, PLAIN_MLR } from './choose-settings.ts';
import { fitScarceLabels, fitWeights } from './fisher-scoring.ts';
import type { Solver } from './mlr.ts';
import { fitMlrf, headChances, type MlrfSettings } from './mlrf.ts';
import { groupBy, type Observation, observe, positiveUnlabelled, thin } from './observations.ts';
import { PAPER_FAULTS, type PaperSet } from './paper-data.ts';
import { type Schedule, stochasticAscent } from './stochastic-ascent.ts';
import type { Scaling } from './terms.ts';

export const PAPER_HEADS = [ANY_FAULT, ...PAPER_FAULTS];

/** One draw of labels on the training set. */
export interface Trial {
  training: PaperSet;
  test: PaperSet;
  scaling: Scaling;
  labels: (string | null)[];
  random: Random;
}

/** Learns one head, and says which samples of the test set have its fault. */
export type Contender = (head: string, trial: Trial) => Promise<boolean[]>;

/** The F-score of each of PAPER_HEADS. */
export async function scoreContender(contender: Contender, trial: Trial): Promise<number[]> {
  const scores: number[] = [];
  for (const head of PAPER_HEADS) {
    const truth = trial.test.classes.map((name) => belongsTo(head, name));
    scores.push(fScore(truth, await contender(head, trial)));
  }
  return scores;
}

/** Section 3.2 of the paper. */
function paperSettings(head: string, penalty: number): MlrfSettings {
  const enhancedShare = head === ANY_FAULT || head === 'soiling' ? 0.3 : head === 'short_circuit' ? 0.6 : 1;
  return { enhancedShare, degree: 3, penalty };
}

function labelledFor(head: string, { labels }: Trial): number[] {
  return labels.map((label) => Number(label !== null && belongsTo(head, label)));
}

type Evidence = (head: string, trial: Trial) => Observation[];

const everyRow: Evidence = (head, trial) => positiveUnlabelled(trial.training.samples, labelledFor(head, trial));

/** Beyond this, unlabelled rows add little beside the noise of the labels. */
const MOST_OF_A_KIND = 2500;

const thinned: Evidence = (head, trial) =>
  [...groupBy(everyRow(head, trial), ({ target }) => target).values()].flatMap((kind) => thin(kind, MOST_OF_A_KIND));

const everyClass: Evidence = (head, { training: { samples, classes } }) =>
  samples.map((features, row) => observe(features, Number(belongsTo(head, classes[row])), true));

const saysYes = (chances: Float64Array): boolean[] => Array.from(chances, (chance) => chance > 0.5);

function fitted(evidence: Evidence, settings: (head: string) => MlrfSettings, solve: Solver): Contender {
  return async (head, trial) => {
    const fit = await fitMlrf(evidence(head, trial), trial.scaling, settings(head), solve);
    return saysYes(headChances(trial.test.samples, trial.scaling, fit));
  };
}

const PENALTY = 0.3;
export const mlr = fitted(thinned, () => ({ ...PLAIN_MLR, penalty: 0.03 }), fitScarceLabels);
export const mlrf = fitted(thinned, (head) => paperSettings(head, PENALTY), fitScarceLabels);
export const mlrfWithPca = fitted(
  thinned,
  (head) => ({ ...paperSettings(head, PENALTY), varianceKept: 0.99 }),
  fitScarceLabels,
);

/** As in the paper: every row, no penalty, and its solver. */
export function stochasticMlrf(schedule: Schedule): Contender {
  return (head, trial) =>
    fitted(everyRow, () => paperSettings(head, 0), stochasticAscent(schedule, trial.random))(head, trial);
}

export const chosenMlrf: Contender = async (head, trial) => {
  const evidence = thinned(head, trial).map((row, index) => ({ ...row, fold: index % FOLDS }));
  return saysYes(headChances(trial.test.samples, trial.scaling, (await chooseHead(evidence, trial.scaling)).head));
};

function logisticRegression(evidence: Evidence, penalty: number): Contender {
  return fitted(evidence, () => ({ ...PLAIN_MLR, penalty }), fitWeights);
}

/** Knows the class of every training sample. */
export const oracle = logisticRegression(everyClass, 0.001);
/** The comparison that the paper leaves for future work. */
export const polynomialOracle = fitted(everyClass, (head) => paperSettings(head, 0.1), fitWeights);

/** Takes every unlabelled sample to be free of the fault. */
export const naivePu = logisticRegression(
  (head, trial) => thinned(head, trial).map((row) => ({ ...row, certain: true })),
  0.001,
);

/** Has as many labels as MLR, half of them of the fault and half not, and no unlabelled sample. */
export const tinySupervised = logisticRegression((head, trial) => {
  const half = labelledFor(head, trial).filter(Boolean).length / 2;
  const all = everyClass(head, trial);
  const shuffled = trial.random.permutation(all.length).map((row) => all[row]);
  return [...groupBy(shuffled, ({ target }) => target).values()].flatMap((kind) => kind.slice(0, half));
}, 0.03);

/** Five clusters of the scaled features. A fault is the cluster with most of its labels, and any fault is four. */
export function kMeans({ training, test, scaling, random }: Trial): Contender {
  const scaled = ({ samples }: PaperSet): number[][] =>
    samples.map((sample) => Array.from(sample, (value, at) => (value - scaling.means[at]) / scaling.deviations[at]));
  const result = kmeans(scaled(training), PAPER_FAULTS.length + 1, { seed: random.integer(1, 2 ** 30) });
  const testClusters = result.nearest(scaled(test));
  return async (head, trial) => {
    const counts = result.centroids.map(() => 0);
    for (const [row, isLabelled] of labelledFor(head, trial).entries()) counts[result.clusters[row]] += isLabelled;
    const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
    const chosen = ranked.slice(0, head === ANY_FAULT ? PAPER_FAULTS.length : 1);
    return testClusters.map((cluster) => chosen.includes(cluster));
  };
}
