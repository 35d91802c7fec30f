import { onnxRuntime, openSession } from '../../models/bundle/runtime.ts';
import { type Precision, SINGLE, toOnnx } from './onnx.ts';
import { ANY_SIZE, inOrder, sizeOf, type Tensor } from './tensor.ts';

export interface CompiledGraph<Output extends string, Values> {
  /** Takes each input's values by name, flat and row by row. */
  run(feeds: Record<string, Values>): Promise<Record<Output, Values>>;
  release(): Promise<void>;
}

/** Loads a graph into ONNX Runtime. `Values` is the array type of the precision's edges. */
export async function compile<Output extends string, Values extends Float32Array | Float64Array = Float32Array>(
  outputs: Record<Output, Tensor>,
  precision: Precision = SINGLE,
): Promise<CompiledGraph<Output, Values>> {
  const session = await openSession(toOnnx(outputs, precision));
  const inputs = inOrder(Object.values(outputs)).filter((tensor) => tensor.kind === 'input');
  const runtime = onnxRuntime();
  return {
    async run(feeds) {
      const tensors = inputs.map(({ name, shape }) => {
        const samples = feeds[name].length / sizeOf(shape.filter((length) => length !== ANY_SIZE));
        const dims = shape.map((length) => (length === ANY_SIZE ? samples : length));
        return [name, new runtime.Tensor(precision.edges, feeds[name], dims)];
      });
      const results = Object.entries(await session.run(Object.fromEntries(tensors)));
      return Object.fromEntries(results.map(([name, tensor]) => [name, tensor.data])) as Record<Output, Values>;
    },
    release: () => session.release(),
  };
}
