import { compile } from '../graph/compile.ts';
import { matrixProduct } from '../graph/operations.ts';
import { ANY_SIZE, input } from '../graph/tensor.ts';

/** Σ x·xᵀ over `count` rows. `write` puts a row's x into `block` from `at`, or gives false to leave the row out. */
export type Gram = (
  count: number,
  write: (row: number, block: Float64Array, at: number) => boolean,
) => Promise<Float64Array>;

const BLOCK_ROWS = 512;

/** Lends `work` a Gram product of rows of `size` values, which runs on ONNX Runtime's vector kernels. */
export async function withGram<T>(size: number, work: (gram: Gram) => Promise<T>): Promise<T> {
  const rows = input('rows', [ANY_SIZE, size]);
  const graph = await compile<'product', Float64Array>(
    { product: matrixProduct(rows, rows, { transposeA: true }) },
    { edges: 'float64', arithmetic: 'float64' },
  );
  const block = new Float64Array(BLOCK_ROWS * size);
  const gram: Gram = async (count, write) => {
    const total = new Float64Array(size * size);
    for (let row = 0; row < count; ) {
      let filled = 0;
      for (; row < count && filled < BLOCK_ROWS; row++) if (write(row, block, filled * size)) filled++;
      if (filled > 0) addTo(total, (await graph.run({ rows: block.subarray(0, filled * size) })).product);
    }
    return total;
  };
  return work(gram).finally(() => graph.release());
}

function addTo(total: Float64Array, part: Float64Array): void {
  for (let index = 0; index < total.length; index++) total[index] += part[index];
}
