import { indexOfLargest } from '../../models/numeric.ts';
import { compile } from '../graph/compile.ts';
import { ANY_SIZE, input, type Tensor } from '../graph/tensor.ts';
import { flatten } from './batches.ts';
import { Bounds } from './bounds.ts';
import { partsOf, type Sdgm } from './networks.ts';

/** Bounds the memory that the runtime takes. */
const ROWS_A_RUN = 256;

/** Runs a graph of one input on every sample. Each output has a row for each sample. */
export async function runOnSamples<Output extends string>(
  graphOf: (samples: Tensor) => Record<Output, Tensor>,
  samples: Float32Array[],
): Promise<Record<Output, Float32Array>[]> {
  if (samples.length === 0) return [];
  const graph = await compile(graphOf(input('samples', [ANY_SIZE, samples[0].length])));
  const rows: Record<Output, Float32Array>[] = [];
  for (let start = 0; start < samples.length; start += ROWS_A_RUN) {
    const batch = samples.slice(start, start + ROWS_A_RUN);
    const outputs = Object.entries<Float32Array>(await graph.run({ samples: flatten(batch) }));
    for (const row of batch.keys()) {
      const entries = outputs.map(([name, values]) => {
        const width = values.length / batch.length;
        return [name, values.subarray(row * width, (row + 1) * width)];
      });
      rows.push(Object.fromEntries(entries));
    }
  }
  await graph.release();
  return rows;
}

export interface Inference {
  probabilities: Float32Array;
  /** The index of the likeliest class. */
  label: number;
  elbo: number;
  z1: Float32Array;
}

export async function infer(model: Sdgm, samples: Float32Array[]): Promise<Inference[]> {
  const rows = await runOnSamples((rows) => new Bounds(model.architecture, partsOf(model)).infer(rows), samples);
  return rows.map((row) => ({ ...row, label: indexOfLargest(row.probabilities), elbo: row.elbo[0] }));
}
