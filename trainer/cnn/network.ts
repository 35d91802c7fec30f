import { MODEL_INPUT, MODEL_INPUTS, MODEL_OUTPUT } from '../../models/bundle/manifest.ts';
import { convolution, dense, layerLayout, poolPairs } from '../graph/layers.ts';
import { toOnnx } from '../graph/onnx.ts';
import { multiply, relu, reshape, softmax, subtract } from '../graph/operations.ts';
import { frozenParameters, type Layout, type Parameters } from '../graph/parameters.ts';
import { ANY_SIZE, constant, type Input, input, type Tensor } from '../graph/tensor.ts';

/** Brings each column of the matrix to about zero mean and unit spread. */
export interface ColumnScaling {
  centres: number[];
  gains: number[];
}

export const TWIN_SCALING: ColumnScaling = { centres: [0.65, 0.7, 1, 0.6], gains: [3, 3, 12, 3] };

/** 32 channels at 7 positions: 40 rows become 37, 35, 17, 15 and 7. */
const FLATTENED = 32 * 7;

export function cnnLayout(classCount: number): Layout {
  return {
    // A 4×4 kernel spans the whole matrix, so it is a 1-D convolution over four channels.
    ...layerLayout('convolution1', 4 * 4, 16),
    ...layerLayout('convolution2', 3 * 16, 32),
    ...layerLayout('convolution3', 3 * 32, 32),
    ...layerLayout('hidden', FLATTENED, 64),
    ...layerLayout('output', 64, classCount),
  };
}

export function cnnInput(samples: number): Input {
  return input(MODEL_INPUT, [samples, ...MODEL_INPUTS.cnn.shape]);
}

/** The network as it is exported, for any number of samples. Training runs `batchLogits`, which gives the same. */
export function cnnLogits(matrices: Tensor, parameters: Parameters): Tensor {
  const scaled = multiply(subtract(matrices, constant(TWIN_SCALING.centres)), constant(TWIN_SCALING.gains));
  const first = relu(convolution(scaled, parameters, 'convolution1'));
  // Pooling before ReLU gives the same values with half the work.
  const second = relu(poolPairs(convolution(first, parameters, 'convolution2')));
  const third = relu(poolPairs(convolution(second, parameters, 'convolution3')));
  const hidden = relu(dense(reshape(third, [matrices.shape[0], FLATTENED]), parameters, 'hidden'));
  return dense(hidden, parameters, 'output');
}

export function exportCnn(weights: Float32Array, classCount: number): Uint8Array {
  const logits = cnnLogits(cnnInput(ANY_SIZE), frozenParameters(cnnLayout(classCount), weights));
  return toOnnx({ [MODEL_OUTPUT]: softmax(logits) });
}
