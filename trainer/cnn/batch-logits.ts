import { dense } from '../graph/layers.ts';
import { matrixProduct, maximum, multiply, relu, reshape, subtract } from '../graph/operations.ts';
import type { Parameters } from '../graph/parameters.ts';
import { convolutionAt, swapFirstAxes, transpose } from '../graph/samples-last.ts';
import { ANY_SIZE, constant, type Tensor } from '../graph/tensor.ts';
import type { ColumnScaling } from './network.ts';

/** The positions of each layer that reach the output. Unpadded pooling drops the rest, so they are never computed. */
const LIVE_POSITIONS = { convolution1: 34, convolution2: 16, convolution3: 7 };

function positions(count: number, stride = 1, first = 0): number[] {
  return Array.from({ length: count }, (_, index) => first + stride * index);
}

/** `cnnLogits` for a batch of fixed size, laid out with the samples last, which trains nearly twice as fast. */
export function batchLogits(matrices: Tensor, parameters: Parameters, { centres, gains }: ColumnScaling): Tensor {
  const [samples, length, columns] = matrices.shape;
  // Even and odd positions are convolved apart, so that pooling is one maximum and moves no data.
  const pooled = (signal: Tensor, name: keyof typeof LIVE_POSITIONS): Tensor => {
    const from = (first: number): Tensor =>
      convolutionAt(signal, parameters, name, positions(LIVE_POSITIONS[name], 2, first));
    return relu(maximum(from(0), from(1)));
  };
  const signal = swapFirstAxes(reshape(transpose(reshape(matrices, [samples, ANY_SIZE])), [length, columns, samples]));
  const scaled = multiply(subtract(signal, constant(centres, [columns, 1, 1])), constant(gains, [columns, 1, 1]));
  const first = relu(convolutionAt(scaled, parameters, 'convolution1', positions(LIVE_POSITIONS.convolution1)));
  const third = pooled(pooled(first, 'convolution2'), 'convolution3');
  const flattened = reshape(swapFirstAxes(third), [ANY_SIZE, samples]);
  const bias = parameters['hidden.bias'];
  const hidden = relu(matrixProduct(flattened, parameters['hidden.weights'], { transposeA: true, bias }));
  return dense(hidden, parameters, 'output');
}
