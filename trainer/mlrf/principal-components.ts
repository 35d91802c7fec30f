import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { sum } from '../../models/numeric.ts';
import { withGram } from './gram.ts';
import { type Design, scoreOfRow } from './mlr.ts';
import type { Observation } from './observations.ts';

/**
 * The constant, then the fewest principal components of the terms that hold `varianceKept` of their variance.
 * Each is given as weights on the terms, and its weight on the constant centres it.
 */
export async function principalComponents(
  { rows, width }: Design,
  observations: Observation[],
  varianceKept: number,
): Promise<Float64Array[]> {
  const products = await withGram(width, (gram) =>
    gram(observations.length, (row, block, at) => {
      const root = Math.sqrt(observations[row].weight);
      for (let column = 0; column < width; column++) block[at + column] = root * rows[row * width + column];
      return true;
    }),
  );
  const moments = Matrix.from1DArray(width, width, products);
  // The first term is the constant, so the first row of the moments holds the means.
  const means = moments.div(moments.get(0, 0)).getRowVector(0);
  const covariance = moments.sub(means.transpose().mmul(means));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(covariance, { assumeSymmetric: true });
  const components = [Float64Array.from({ length: width }, (_, column) => Number(column === 0))];
  let wanted = varianceKept * sum(realEigenvalues);
  // The eigenvalues rise.
  for (let index = width - 1; index > 0 && wanted > 0; index--) {
    const component = Float64Array.from(eigenvectorMatrix.getColumn(index));
    component[0] -= sum(component.map((value, column) => value * means.get(0, column)));
    components.push(component);
    wanted -= realEigenvalues[index];
  }
  return components;
}

export function project(design: Design, components: Float64Array[]): Design {
  const width = components.length;
  const rows = new Float32Array((design.rows.length / design.width) * width);
  for (let at = 0; at < rows.length; at++)
    rows[at] = scoreOfRow(design, Math.floor(at / width), components[at % width]);
  return { rows, width };
}

/** The projection is linear, so weights on the components are weights on the terms. */
export function weightsOnTerms(weights: Float64Array, components: Float64Array[]): Float64Array {
  return components[0].map((_, term) => sum(components.map((component, index) => weights[index] * component[term])));
}
