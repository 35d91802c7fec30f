import { withLearner } from '../cnn/learner.ts';
import { readWeights } from '../cnn/read-weights.ts';
import type { PaperCase } from './paper-data.ts';
import { guessesOf, UNLABELLED } from './selection.ts';
import { trainFsrSsl } from './train.ts';

/** Trains as `train --from-scratch` does, on a case's normalised curves. Gives the class of each test curve. */
export async function productTrial({ classes, training, test }: PaperCase, seed: number): Promise<Int32Array> {
  const trained = await trainFsrSsl({
    model: 'cnn',
    inputs: training.matrices,
    labels: Array.from(training.labels, (label) => (label === UNLABELLED ? null : classes[label])),
    incidents: Array.from(training.labels, (label, sample) => (label === UNLABELLED ? -1 : sample)),
    seed,
    base: null,
    onProgress: () => undefined,
  });
  const classCount = trained.classes.length;
  const weights = readWeights(trained.onnx, classCount);
  const probabilities = await withLearner({ weights, classCount }, (learner) => learner.predict(test.matrices));
  const names: string[] = classes;
  return guessesOf(probabilities, classCount).classes.map((guess) => names.indexOf(trained.classes[guess]));
}

export function accuracyOn({ test }: PaperCase, predicted: Int32Array): number {
  return predicted.filter((guess, sample) => guess === test.labels[sample]).length / predicted.length;
}
