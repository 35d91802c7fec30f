import { fitScarceLabels } from './fisher-scoring.ts';
import { logLikelihood, type Mlr } from './mlr.ts';
import { enhance, fitLinear, type Head, type MlrfSettings } from './mlrf.ts';
import { type Observation, observe } from './observations.ts';
import type { Scaling } from './terms.ts';

export const FOLDS = 4;

export interface FoldedObservation extends Observation {
  /** The fold that holds it out, from 0. */
  fold: number;
}

export interface ChosenHead {
  head: Head;
  settings: MlrfSettings;
  /** Summed over the folds. */
  heldOutLikelihood: number;
}

const FIRST_PENALTY = 0.3;
/** For labels too few to hold any out. */
export const PLAIN_MLR: MlrfSettings = { enhancedShare: 0, degree: 1, penalty: FIRST_PENALTY };
const SHAPES = [
  { enhancedShare: 0, degree: 1 },
  { enhancedShare: 0.3, degree: 2 },
  { enhancedShare: 0.6, degree: 2 },
  { enhancedShare: 1, degree: 2 },
  { enhancedShare: 0.3, degree: 3 },
  { enhancedShare: 0.6, degree: 3 },
];
const PENALTIES = [3, 0.03, 0.003];
const VARIANCE_KEPT = 0.99;

async function tryOut(
  observations: FoldedObservation[],
  scaling: Scaling,
  linear: Mlr,
  settings: MlrfSettings,
): Promise<ChosenHead> {
  const { problem, start, headOf } = await enhance(observations, scaling, linear, settings);
  const fit = await fitScarceLabels(problem, start);
  const only = (counts: (fold: number) => boolean): Observation[] =>
    observations.map(({ features, target, certain, weight, offset, fold }) =>
      observe(features, target, certain, counts(fold) ? weight : 0, offset),
    );
  let heldOutLikelihood = 0;
  for (let heldOut = 0; heldOut < FOLDS; heldOut++) {
    const without = await fitScarceLabels({ ...problem, observations: only((fold) => fold !== heldOut) }, fit);
    heldOutLikelihood += logLikelihood({ ...problem, observations: only((fold) => fold === heldOut) }, without);
  }
  return { head: headOf(fit), settings, heldOutLikelihood };
}

/** MLRf with the k and p, then the penalty, then the PCA, that best predict which held-out samples carry a label. */
export async function chooseHead(observations: FoldedObservation[], scaling: Scaling): Promise<ChosenHead> {
  const linear = await fitLinear(observations, scaling, FIRST_PENALTY, fitScarceLabels);
  const bestOf = async (candidates: MlrfSettings[], tried: ChosenHead[] = []): Promise<ChosenHead> => {
    for (const settings of candidates) tried.push(await tryOut(observations, scaling, linear, settings));
    return tried.reduce((best, next) => (next.heldOutLikelihood > best.heldOutLikelihood ? next : best));
  };
  const shaped = await bestOf(SHAPES.map((shape) => ({ ...shape, penalty: FIRST_PENALTY })));
  const penalised = await bestOf(
    PENALTIES.map((penalty) => ({ ...shaped.settings, penalty })),
    [shaped],
  );
  return bestOf([{ ...penalised.settings, varianceKept: VARIANCE_KEPT }], [penalised]);
}
