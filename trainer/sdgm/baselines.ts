import { indexOfLargest } from '../../models/numeric.ts';
import { Adam } from '../graph/adam.ts';
import { crossEntropy, dense, layerLayout } from '../graph/layers.ts';
import { add, multiply, sum, times } from '../graph/operations.ts';
import { frozenParameters, initialWeights, type Parameters } from '../graph/parameters.ts';
import { input, type Tensor } from '../graph/tensor.ts';
import type { Random } from '../random.ts';
import { decay, type Example, labelledBatch, pooled } from './batches.ts';
import { runOnSamples } from './infer.ts';
import { type Architecture, HIDDEN_UNITS, perceptron, perceptronLayout, scaled } from './networks.ts';

export interface BaselineSettings {
  /** `linear` is the paper's "MLR": multinomial logistic regression. */
  kind: 'linear' | 'mlp';
  steps: number;
  learningRate: number;
  /** On the squares of the weights. */
  penalty: number;
  /** The share of hidden units that each row goes without. */
  dropout: number;
}

/** Gives the index of each sample's likeliest class. */
export type Predictor = (samples: Float32Array[]) => Promise<number[]>;

const BATCH_ROWS = 64;

/** A supervised classifier on the inputs that an SDGM of this architecture gets. The MLP is the size of its q(y). */
export async function fitBaseline(
  architecture: Architecture,
  examples: Example[],
  { kind, steps, learningRate, penalty, dropout }: BaselineSettings,
  random: Random,
): Promise<Predictor> {
  const {
    centres: { length: width },
    classCount,
  } = architecture;
  const layout = (kind === 'mlp' ? perceptronLayout : layerLayout)(kind, width, classCount);
  const logits = (samples: Tensor, parameters: Parameters, keep?: Tensor[]): Tensor => {
    const { x } = scaled(samples, { ...architecture, explained: width });
    return kind === 'mlp' ? perceptron(x, parameters, kind, keep) : dense(x, parameters, kind);
  };
  const adam = await Adam.create(layout, initialWeights(layout, random), (parameters) => {
    const keep = dropout > 0 ? ['keep1', 'keep2'].map((name) => input(name, [BATCH_ROWS, HIDDEN_UNITS])) : undefined;
    const outputs = logits(input('samples', [BATCH_ROWS, width]), parameters, keep);
    return Object.values(parameters)
      .filter(({ shape }) => shape.length === 2)
      .map((matrix) => times(sum(multiply(matrix, matrix)), penalty))
      .reduce(add, crossEntropy(outputs, input('classes', [BATCH_ROWS, classCount])));
  });
  const masks = dropout > 0 ? pooled(() => (random.chance(dropout) ? 0 : 1 / (1 - dropout)), random) : null;
  for (let step = 0; step < steps; step++) {
    const rows = Array.from({ length: BATCH_ROWS }, () => random.pick(examples));
    const keep = masks && { keep1: masks(BATCH_ROWS * HIDDEN_UNITS), keep2: masks(BATCH_ROWS * HIDDEN_UNITS) };
    await adam.step({ ...labelledBatch(rows, classCount), ...keep }, learningRate * decay(step / steps));
  }
  await adam.release();
  const trained = frozenParameters(layout, adam.weights);
  return async (samples) =>
    (await runOnSamples((rows) => ({ logits: logits(rows, trained) }), samples)).map((row) =>
      indexOfLargest(row.logits),
    );
}
