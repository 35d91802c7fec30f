import { initialWeights } from '../graph/parameters.ts';
import type { Random } from '../random.ts';
import { cosineDecay, withLearner } from './learner.ts';
import { cnnLayout } from './network.ts';

export interface CnnTraining {
  matrices: Float32Array[];
  /** Each matrix's class, as an index. */
  labels: number[];
  classCount: number;
  epochs: number;
  random: Random;
  onEpoch?: (epoch: number, loss: number) => void;
}

const PEAK_LEARNING_RATE = 2e-3;

/** Trains the CNN from scratch on labelled matrices, and gives its weights. */
export function trainCnn(training: CnnTraining): Promise<Float32Array> {
  const { matrices, labels, classCount, epochs, random, onEpoch } = training;
  const examples = matrices.map((matrix, index) => ({ matrix, target: labels[index] }));
  return withLearner({ weights: initialWeights(cnnLayout(classCount), random), classCount }, async (learner) => {
    for (let epoch = 0; epoch < epochs; epoch++) {
      const learningRateAt = (done: number): number => PEAK_LEARNING_RATE * cosineDecay((epoch + done) / epochs);
      const loss = await learner.learnEpoch(examples, random, learningRateAt);
      onEpoch?.(epoch + 1, loss);
    }
    return learner.weights;
  });
}
