import type { InferenceSession } from 'onnxruntime-common';
import { ELBO_OUTPUT, MODEL_INPUT, MODEL_OUTPUT } from './manifest.ts';
import { onnxRuntime, openSession } from './runtime.ts';

/** A probability for each class, by name. */
export type Probabilities = Record<string, number>;

export interface Prediction {
  probabilities: Probabilities;
  /** In nats: the lower, the less like the training samples. Null from a model that gives none. */
  elbo: number | null;
}

/** Larger batches are no faster, and the runtime keeps the memory of its largest. */
const BATCH_SIZE = 256;

/** One ONNX model, ready to run. */
export class Classifier {
  readonly classes: string[];
  private readonly session: InferenceSession;
  private readonly shape: number[];
  private readonly blank: Probabilities;

  private constructor(session: InferenceSession, shape: number[], classes: string[]) {
    this.session = session;
    this.shape = shape;
    this.classes = classes;
    this.blank = Object.fromEntries(classes.map((name) => [name, Number.NaN]));
  }

  /** `shape` is that of one sample. */
  static async open(model: Uint8Array, shape: number[], classes: string[]): Promise<Classifier> {
    return new Classifier(await openSession(model), shape, classes);
  }

  async classify(samples: Float32Array[]): Promise<Probabilities[]> {
    return (await this.predict(samples)).map(({ probabilities }) => probabilities);
  }

  async predict(samples: Float32Array[]): Promise<Prediction[]> {
    const results: Prediction[] = [];
    for (let start = 0; start < samples.length; start += BATCH_SIZE) {
      const batch = samples.slice(start, start + BATCH_SIZE);
      const values = new Float32Array(batch.length * batch[0].length);
      for (const [row, sample] of batch.entries()) values.set(sample, row * sample.length);
      const input = new (onnxRuntime().Tensor)(values, [batch.length, ...this.shape]);
      const outputs = await this.session.run({ [MODEL_INPUT]: input });
      const output = outputs[MODEL_OUTPUT].data as Float32Array;
      const elbos = outputs[ELBO_OUTPUT]?.data as Float32Array | undefined;
      const width = this.classes.length;
      if (output.length !== batch.length * width) throw new Error(`it does not give ${width} classes a sample`);
      for (let row = 0; row < batch.length; row++) {
        const probabilities = { ...this.blank };
        for (let column = 0; column < width; column++)
          probabilities[this.classes[column]] = output[row * width + column];
        results.push({ probabilities, elbo: elbos?.[row] ?? null });
      }
    }
    return results;
  }

  release(): Promise<void> {
    return this.session.release();
  }
}

export function likeliest(probabilities: Probabilities): string {
  return Object.keys(probabilities).reduce((best, name) => (probabilities[name] > probabilities[best] ? name : best));
}
