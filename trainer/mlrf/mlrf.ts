import { sum } from '../../models/numeric.ts';
import { fitMlr, labelShare, type MlrProblem, sigmoid } from './mlr.ts';
import { polynomialTerms, type Scaling, type Term, termValues } from './terms.ts';

export interface MlrfSettings {
  /** k: the share of the features, by weight, that get polynomial terms. */
  enhancedShare: number;
  /** p: 1 gives plain MLR. */
  degree: number;
  penalty: number;
}

/** One fault against everything else. */
export interface Head {
  terms: Term[];
  weights: Float64Array;
  /** c: the share of this fault's samples that the fit takes to be labelled. */
  labelShare: number;
}

/**
 * MLR with feedback (Jaskie, Martin and Spanias, Applied Sciences 11, 2021): fit, give the most influential features
 * polynomial terms, and fit again.
 */
export async function fitHead(
  samples: Float32Array[],
  labelled: Uint8Array,
  scaling: Scaling,
  { enhancedShare, degree, penalty }: MlrfSettings,
): Promise<Head> {
  const featureCount = scaling.means.length;
  const problemOf = (terms: Term[]): MlrProblem => {
    const rows = new Float32Array(samples.length * terms.length);
    for (const [row, sample] of samples.entries()) rows.set(termValues(sample, scaling, terms), row * terms.length);
    return { rows, width: terms.length, labelled, penalty };
  };
  const linear = await fitMlr(problemOf(polynomialTerms(featureCount, [], 1)));
  const influence = (feature: number): number => Math.abs(linear.weights[feature + 1]);
  const enhanced = Array.from({ length: featureCount }, (_, feature) => feature)
    .sort((a, b) => influence(b) - influence(a))
    .slice(0, Math.round(enhancedShare * featureCount));
  const terms = polynomialTerms(featureCount, enhanced, degree);
  const weights = Float64Array.from(terms, (_, index) => linear.weights[index] ?? 0);
  const fit = await fitMlr(problemOf(terms), { weights, logB: linear.logB });
  return { terms, weights: fit.weights, labelShare: labelShare(fit) };
}

/** The chance that the sample has the head's fault. */
export function headProbability(sample: Float32Array, scaling: Scaling, { terms, weights }: Head): number {
  return sigmoid(sum(termValues(sample, scaling, terms).map((value, index) => value * weights[index])));
}
