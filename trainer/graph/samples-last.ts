import { matrixProduct, operation, reshape } from './operations.ts';
import type { Parameters } from './parameters.ts';
import { ANY_SIZE, constant, indices, sizeOf, type Tensor } from './tensor.ts';

// With the samples on the last axis, a row holds one value of every sample. Any rearrangement of a signal is then a
// copy of whole rows, and its gradient is a sum of whole rows.

/** Of a matrix. */
export function transpose(a: Tensor): Tensor {
  return operation('Transpose', [a], a.shape.toReversed(), (gradient) => [transpose(gradient)]);
}

/** Picks rows of a matrix, with repeats. */
export function pickRows(a: Tensor, rows: number[]): Tensor {
  return operation('Gather', [a, indices(rows)], [rows.length, a.shape[1]], (gradient) => {
    const zeros = constant(new Float32Array(sizeOf(a.shape)), a.shape);
    const scattered = [zeros, indices(rows, [rows.length, 1]), gradient];
    return [operation('ScatterND', scattered, a.shape, undefined, { reduction: 'add' })];
  });
}

/** From [a, b, samples] to [b, a, samples]. */
export function swapFirstAxes(signal: Tensor): Tensor {
  const [a, b, samples] = signal.shape;
  const rows = Array.from({ length: a * b }, (_, row) => (row % a) * b + Math.floor(row / a));
  return reshape(pickRows(reshape(signal, [ANY_SIZE, samples]), rows), [b, a, samples]);
}

/** An unpadded 1-D convolution of [channels, length, samples], computed only at the positions in `starts`. */
export function convolutionAt(signal: Tensor, parameters: Parameters, name: string, starts: number[]): Tensor {
  const [channels, length, samples] = signal.shape;
  const weights = parameters[`${name}.weights`];
  const [inputs, outputs] = weights.shape;
  const rows = Array.from({ length: inputs }, (_, input) =>
    starts.map((start) => (input % channels) * length + start + Math.floor(input / channels)),
  );
  const windows = reshape(pickRows(reshape(signal, [ANY_SIZE, samples]), rows.flat()), [inputs, ANY_SIZE]);
  const bias = reshape(parameters[`${name}.bias`], [outputs, 1]);
  return reshape(matrixProduct(weights, windows, { transposeA: true, bias }), [outputs, starts.length, samples]);
}
