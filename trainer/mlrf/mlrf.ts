import { fitMlr } from './fisher-scoring.ts';
import { labelShare, type Mlr, type MlrProblem, type Solver, scoreOfRow, sigmoid } from './mlr.ts';
import { type Observation, positiveUnlabelled } from './observations.ts';
import { principalComponents, project, weightsOnTerms } from './principal-components.ts';
import { designOf, polynomialTerms, type Scaling, type Term } from './terms.ts';

export interface MlrfSettings {
  /** k: the share of the features, by weight, that get polynomial terms. */
  enhancedShare: number;
  /** p: 1 gives plain MLR. */
  degree: number;
  /** 0 for no regularisation. */
  penalty: number;
  /** PCA of the terms keeps this share of their variance. No PCA without it. */
  varianceKept?: number;
}

/** One fault against everything else. */
export interface Head {
  terms: Term[];
  weights: Float64Array;
  /** c: the share of this fault's samples that the fit takes to be labelled. */
  labelShare: number;
}

/** The second fit of MLRf, ready for a solver. */
export interface Enhancement {
  problem: MlrProblem;
  start?: Mlr;
  headOf(fit: Mlr): Head;
}

function problemOf(observations: Observation[], scaling: Scaling, terms: Term[], penalty: number): MlrProblem {
  const samples = observations.map(({ features }) => features);
  const { rows, width } = designOf(samples, scaling, terms);
  return { rows, width, observations, penalty };
}

/** Step 1: plain MLR. */
export function fitLinear(observations: Observation[], scaling: Scaling, penalty: number, solve: Solver): Promise<Mlr> {
  return solve(problemOf(observations, scaling, polynomialTerms(scaling.means.length, [], 1), penalty));
}

/** Steps 2 to 4: give the features that weigh most in `linear` polynomial terms, and reduce them by PCA if asked. */
export async function enhance(
  observations: Observation[],
  scaling: Scaling,
  linear: Mlr,
  { enhancedShare, degree, penalty, varianceKept }: MlrfSettings,
): Promise<Enhancement> {
  const featureCount = scaling.means.length;
  const influence = (feature: number): number => Math.abs(linear.weights[feature + 1]);
  const enhanced = Array.from({ length: featureCount }, (_, feature) => feature)
    .sort((a, b) => influence(b) - influence(a))
    .slice(0, Math.round(enhancedShare * featureCount));
  const terms = polynomialTerms(featureCount, enhanced, degree);
  const problem = problemOf(observations, scaling, terms, penalty);
  const headOf = (fit: Mlr): Head => ({ terms, weights: fit.weights, labelShare: labelShare(fit) });
  if (varianceKept === undefined) {
    const weights = Float64Array.from(terms, (_, index) => linear.weights[index] ?? 0);
    return { problem, start: { weights, logB: linear.logB }, headOf };
  }
  const components = await principalComponents(problem, observations, varianceKept);
  return {
    problem: { ...problem, ...project(problem, components) },
    headOf: ({ weights, logB }) => headOf({ weights: weightsOnTerms(weights, components), logB }),
  };
}

/**
 * MLR with feedback (Jaskie, Martin and Spanias, Applied Sciences 11, 2021): fit, give the most influential features
 * polynomial terms, and fit again.
 */
export async function fitMlrf(
  observations: Observation[],
  scaling: Scaling,
  settings: MlrfSettings,
  solve: Solver = fitMlr,
): Promise<Head> {
  const linear = await fitLinear(observations, scaling, settings.penalty, solve);
  const { problem, start, headOf } = await enhance(observations, scaling, linear, settings);
  const isEnhanced = settings.degree > 1 || !start;
  return headOf(isEnhanced ? await solve(problem, start) : linear);
}

/** MLRf on every row. `labelled` is 1 for a labelled fault, and 0 for an unlabelled sample. */
export function fitHead(
  samples: Float32Array[],
  labelled: Uint8Array,
  scaling: Scaling,
  settings: MlrfSettings,
): Promise<Head> {
  return fitMlrf(positiveUnlabelled(samples, labelled), scaling, settings);
}

/** Bounds the memory of the terms. */
const CHUNK = 4096;

/** The chance that each sample has the head's fault. */
export function headChances(samples: Float32Array[], scaling: Scaling, { terms, weights }: Head): Float64Array {
  const chances = new Float64Array(samples.length);
  for (let start = 0; start < samples.length; start += CHUNK) {
    const chunk = samples.slice(start, start + CHUNK);
    const design = designOf(chunk, scaling, terms);
    for (const row of chunk.keys()) chances[start + row] = sigmoid(scoreOfRow(design, row, weights));
  }
  return chances;
}
