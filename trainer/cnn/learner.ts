import { MODEL_INPUT, MODEL_INPUTS } from '../../models/bundle/manifest.ts';
import { Adam, type AdamSettings } from '../graph/adam.ts';
import { type CompiledGraph, compile } from '../graph/compile.ts';
import { crossEntropy } from '../graph/layers.ts';
import { softmax } from '../graph/operations.ts';
import { type Parameters, variableParameters } from '../graph/parameters.ts';
import { input, sizeOf, type Tensor } from '../graph/tensor.ts';
import type { Random } from '../random.ts';
import { batchLogits } from './batch-logits.ts';
import { type ColumnScaling, cnnInput, cnnLayout, TWIN_SCALING } from './network.ts';

export const BATCH_SIZE = 128;
export const MATRIX_SIZE = sizeOf(MODEL_INPUTS.cnn.shape);

export interface LearnerStart {
  weights: Float32Array;
  classCount: number;
  /** Only a network with the default scaling can be exported. */
  scaling?: ColumnScaling;
  adam?: AdamSettings;
}

export interface Example {
  matrix: Float32Array;
  /** The index of its class, or a probability for each class. */
  target: number | Float32Array;
}

/** A CNN in training. */
export class Learner {
  readonly classCount: number;
  private readonly adam: Adam;
  private readonly forward: CompiledGraph<'probabilities', Float32Array>;
  private readonly batch = new Float32Array(BATCH_SIZE * MATRIX_SIZE);
  private readonly targets: Float32Array;

  constructor(adam: Adam, forward: Learner['forward'], classCount: number) {
    this.adam = adam;
    this.forward = forward;
    this.classCount = classCount;
    this.targets = new Float32Array(BATCH_SIZE * classCount);
  }

  get weights(): Float32Array {
    return this.adam.weights;
  }

  /** One update, from a batch of what `exampleAt` gives. Each example is copied at once. Gives the batch's loss. */
  learnBatch(exampleAt: (row: number) => Example, learningRate: number): Promise<number> {
    const { batch, targets, classCount } = this;
    targets.fill(0);
    for (let row = 0; row < BATCH_SIZE; row++) {
      const { matrix, target } = exampleAt(row);
      batch.set(matrix, row * MATRIX_SIZE);
      if (typeof target === 'number') targets[row * classCount + target] = 1;
      else targets.set(target, row * classCount);
    }
    return this.adam.step({ [MODEL_INPUT]: batch, targets }, learningRate);
  }

  /** One pass in random order. `learningRateAt` takes the share of the pass that is done. Gives the mean loss. */
  async learnEpoch(examples: Example[], random: Random, learningRateAt: (done: number) => number): Promise<number> {
    const order = random.permutation(examples.length);
    const steps = Math.ceil(examples.length / BATCH_SIZE);
    let loss = 0;
    for (let step = 0; step < steps; step++) {
      // The graph's batch size is fixed, so the last batch wraps round.
      const exampleAt = (row: number): Example => examples[order[(step * BATCH_SIZE + row) % order.length]];
      loss += await this.learnBatch(exampleAt, learningRateAt(step / steps));
    }
    return loss / steps;
  }

  /** The class probabilities of each matrix, row by row. */
  async predict(matrices: Float32Array[]): Promise<Float32Array> {
    const { batch, classCount, weights } = this;
    const all = new Float32Array(matrices.length * classCount);
    for (let start = 0; start < matrices.length; start += BATCH_SIZE) {
      const rows = Math.min(BATCH_SIZE, matrices.length - start);
      for (let row = 0; row < rows; row++) batch.set(matrices[start + row], row * MATRIX_SIZE);
      const { probabilities } = await this.forward.run({ [MODEL_INPUT]: batch, weights });
      all.set(probabilities.subarray(0, rows * classCount), start * classCount);
    }
    return all;
  }
}

/** Lends a learner to `work`, and frees its sessions afterwards. */
export async function withLearner<T>(start: LearnerStart, work: (learner: Learner) => Promise<T>): Promise<T> {
  const { weights, classCount, scaling = TWIN_SCALING } = start;
  const layout = cnnLayout(classCount);
  const logitsOf = (parameters: Parameters): Tensor => batchLogits(cnnInput(BATCH_SIZE), parameters, scaling);
  const lossOf = (parameters: Parameters): Tensor =>
    crossEntropy(logitsOf(parameters), input('targets', [BATCH_SIZE, classCount]));
  const adam = await Adam.create(layout, weights, lossOf, start.adam);
  const probabilities = softmax(logitsOf(variableParameters(layout, input('weights', [weights.length]))));
  const forward = await compile({ probabilities });
  try {
    return await work(new Learner(adam, forward, classCount));
  } finally {
    await Promise.all([adam.release(), forward.release()]);
  }
}

/** Falls from 1 to 0 as `done` rises from 0 to 1: the last steps are small, so the last batches matter little. */
export function cosineDecay(done: number): number {
  return (1 + Math.cos(Math.PI * done)) / 2;
}
