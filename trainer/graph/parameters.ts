import type { Random } from '../random.ts';
import { reshape, slice } from './operations.ts';
import { constant, type Shape, sizeOf, type Tensor } from './tensor.ts';

/** A network's parameters by name, in the order that they have in its one flat vector. */
export type Layout = Record<string, Shape>;
export type Parameters = Record<string, Tensor>;

export function parameterCount(layout: Layout): number {
  return Object.values(layout).reduce((count, shape) => count + sizeOf(shape), 0);
}

function mapLayout<T>(layout: Layout, make: (start: number, size: number, shape: Shape) => T): Record<string, T> {
  let end = 0;
  return Object.fromEntries(
    Object.entries(layout).map(([name, shape]) => {
      end += sizeOf(shape);
      return [name, make(end - sizeOf(shape), sizeOf(shape), shape)];
    }),
  );
}

/** The parameters as parts of a flat vector that is fed at run time, for training. */
export function variableParameters(layout: Layout, flat: Tensor): Parameters {
  return mapLayout(layout, (start, size, shape) => reshape(slice(flat, 0, start, size), shape));
}

/** The parameters as constants, for export. */
export function frozenParameters(layout: Layout, weights: Float32Array): Parameters {
  return mapLayout(layout, (start, size, shape) => constant(weights.subarray(start, start + size), shape));
}

/** Zero biases, and matrices scaled for ReLU (He and others, ICCV 2015). */
export function initialWeights(layout: Layout, random: Random): Float32Array {
  const weights = new Float32Array(parameterCount(layout));
  mapLayout(layout, (start, size, shape) => {
    if (shape.length < 2) return;
    for (let index = start; index < start + size; index++) weights[index] = random.normal(0, Math.sqrt(2 / shape[0]));
  });
  return weights;
}
