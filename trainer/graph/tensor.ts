/** The size of an axis that is known only at run time: the number of samples, in an inference graph. */
export const ANY_SIZE = -1;

export type Shape = number[];

/** A value in a graph that is still being described. Nothing is computed until the graph is compiled and run. */
export type Tensor = Input | Constant | Operation;

export interface Input {
  kind: 'input';
  name: string;
  shape: Shape;
}

export interface Constant {
  kind: 'constant';
  values: ArrayLike<number>;
  shape: Shape;
  /** Indices and sizes, which ONNX takes as int64. */
  isIndex: boolean;
}

/** Integers or words. */
export type Attributes = Record<string, number | string>;

export interface Operation {
  kind: 'operation';
  /** The ONNX operator. */
  operator: string;
  inputs: Tensor[];
  attributes: Attributes;
  shape: Shape;
  /** From the gradient of the result, that of each input in order. Inputs that it leaves out get none. */
  backward?: (gradient: Tensor, result: Tensor) => Tensor[];
}

export function input(name: string, shape: Shape): Input {
  return { kind: 'input', name, shape };
}

export function constant(values: ArrayLike<number>, shape: Shape = [values.length]): Constant {
  return { kind: 'constant', values, shape, isIndex: false };
}

export function scalar(value: number): Constant {
  return constant([value], []);
}

export function indices(values: number[], shape: Shape = [values.length]): Constant {
  return { kind: 'constant', values, shape, isIndex: true };
}

export function sizeOf(shape: Shape): number {
  return shape.includes(ANY_SIZE) ? ANY_SIZE : shape.reduce((size, length) => size * length, 1);
}

/** Every tensor that the outputs depend on, each after its inputs. */
export function inOrder(outputs: Tensor[]): Tensor[] {
  const ordered = new Set<Tensor>();
  const visit = (tensor: Tensor): void => {
    if (ordered.has(tensor)) return;
    if (tensor.kind === 'operation') tensor.inputs.forEach(visit);
    ordered.add(tensor);
  };
  outputs.forEach(visit);
  return [...ordered];
}
