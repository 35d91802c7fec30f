import { concat, logSoftmax, matrixProduct, maximum, multiply, reshape, slice, sum, times } from './operations.ts';
import type { Layout, Parameters } from './parameters.ts';
import { ANY_SIZE, type Tensor } from './tensor.ts';

/** The parameters of a dense layer, or of a convolution whose `inputs` are its kernel length times its channels. */
export function layerLayout(name: string, inputs: number, outputs: number): Layout {
  return { [`${name}.weights`]: [inputs, outputs], [`${name}.bias`]: [outputs] };
}

export function dense(rows: Tensor, parameters: Parameters, name: string): Tensor {
  return matrixProduct(rows, parameters[`${name}.weights`], { bias: parameters[`${name}.bias`] });
}

/** An unpadded 1-D convolution of [samples, length, channels], as slices and one matrix product. */
export function convolution(signal: Tensor, parameters: Parameters, name: string): Tensor {
  const [samples, length, channels] = signal.shape;
  const [inputs, outputs] = parameters[`${name}.weights`].shape;
  const kernel = inputs / channels;
  const positions = length - kernel + 1;
  const windows = concat(
    Array.from({ length: kernel }, (_, offset) => slice(signal, 1, offset, positions)),
    2,
  );
  return reshape(dense(reshape(windows, [ANY_SIZE, inputs]), parameters, name), [samples, positions, outputs]);
}

/** The larger of each pair along the length of [samples, length, channels]. An odd last position is dropped. */
export function poolPairs(signal: Tensor): Tensor {
  const [samples, length, channels] = signal.shape;
  const pairs = Math.floor(length / 2);
  const paired = reshape(slice(signal, 1, 0, 2 * pairs), [samples, pairs, 2 * channels]);
  return maximum(slice(paired, 2, 0, channels), slice(paired, 2, channels, channels));
}

/** The mean over rows. A row of `targets` is one-hot, times that sample's weight. */
export function crossEntropy(logits: Tensor, targets: Tensor): Tensor {
  return times(sum(multiply(logSoftmax(logits), targets)), -1 / logits.shape[0]);
}
