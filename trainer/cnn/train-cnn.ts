import { MODEL_INPUT } from '../../models/bundle/manifest.ts';
import { Adam } from '../graph/adam.ts';
import { crossEntropy } from '../graph/layers.ts';
import { initialWeights } from '../graph/parameters.ts';
import { input } from '../graph/tensor.ts';
import type { Random } from '../random.ts';
import { cnnInput, cnnLayout, cnnLogits } from './network.ts';

export interface CnnTraining {
  matrices: Float32Array[];
  /** Each matrix's class, as an index. */
  labels: number[];
  classCount: number;
  epochs: number;
  random: Random;
  onEpoch?: (epoch: number, loss: number) => void;
}

const BATCH_SIZE = 128;
const PEAK_LEARNING_RATE = 2e-3;

/** Trains the CNN from scratch on labelled matrices, and gives its weights. */
export async function trainCnn(training: CnnTraining): Promise<Float32Array> {
  const { matrices, labels, classCount, epochs, random, onEpoch } = training;
  const layout = cnnLayout(classCount);
  const adam = await Adam.create(layout, initialWeights(layout, random), (parameters) =>
    crossEntropy(cnnLogits(cnnInput(BATCH_SIZE), parameters), input('targets', [BATCH_SIZE, classCount])),
  );
  const batch = new Float32Array(BATCH_SIZE * matrices[0].length);
  const targets = new Float32Array(BATCH_SIZE * classCount);
  const stepsPerEpoch = Math.ceil(matrices.length / BATCH_SIZE);
  try {
    for (let epoch = 0; epoch < epochs; epoch++) {
      const order = random.permutation(matrices.length);
      let loss = 0;
      for (let step = 0; step < stepsPerEpoch; step++) {
        targets.fill(0);
        for (let row = 0; row < BATCH_SIZE; row++) {
          // The graph's batch size is fixed, so the last batch wraps round.
          const sample = order[(step * BATCH_SIZE + row) % order.length];
          batch.set(matrices[sample], row * matrices[sample].length);
          targets[row * classCount + labels[sample]] = 1;
        }
        // Cosine decay: the last steps are small, so the result depends little on the last batches.
        const done = (epoch + step / stepsPerEpoch) / epochs;
        const learningRate = (PEAK_LEARNING_RATE * (1 + Math.cos(Math.PI * done))) / 2;
        loss += await adam.step({ [MODEL_INPUT]: batch, targets }, learningRate);
      }
      onEpoch?.(epoch + 1, loss / stepsPerEpoch);
    }
    return adam.weights;
  } finally {
    await adam.release();
  }
}
