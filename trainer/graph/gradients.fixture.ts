import { expect } from 'vitest';
import type { Random } from '../random.ts';
import { compile } from './compile.ts';
import { gradients } from './gradients.ts';
import { type Layout, type Parameters, parameterCount, variableParameters } from './parameters.ts';
import { input, type Tensor } from './tensor.ts';

const STEP = 1e-6;
const MOST_CHECKS = 300;

/** Compares the graph's gradient with central differences, in double precision, at random weights. */
export async function expectGradientsAgree(
  layout: Layout,
  lossOf: (parameters: Parameters) => Tensor,
  random: Random,
  spread = 1,
): Promise<void> {
  const weights = Float64Array.from({ length: parameterCount(layout) }, () => random.normal(0, spread));
  const flat = input('weights', [weights.length]);
  const loss = lossOf(variableParameters(layout, flat));
  const graph = await compile<'loss' | 'gradient', Float64Array>(
    { loss, gradient: gradients(loss, [flat])[0] },
    { edges: 'float64', arithmetic: 'float64' },
  );
  const { gradient } = await graph.run({ weights });
  expect(gradient.some((value) => Math.abs(value) > 1e-3)).toBe(true);
  // The first weights are the furthest from the loss, so they are always among those checked.
  for (const index of new Set([0, ...random.permutation(weights.length).slice(0, MOST_CHECKS)])) {
    const lossAt = async (shift: number): Promise<number> =>
      (await graph.run({ weights: weights.with(index, weights[index] + shift) })).loss[0];
    expect(gradient[index], `weight ${index}`).toBeCloseTo(
      ((await lossAt(STEP)) - (await lossAt(-STEP))) / (2 * STEP),
      6,
    );
  }
  await graph.release();
}
