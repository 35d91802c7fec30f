import {
  ANY_SIZE,
  type Attributes,
  indices,
  type Operation,
  type Shape,
  scalar,
  sizeOf,
  type Tensor,
} from './tensor.ts';

export function operation(
  operator: string,
  inputs: Tensor[],
  shape: Shape,
  backward?: Operation['backward'],
  attributes: Attributes = {},
): Tensor {
  return { kind: 'operation', operator, inputs, shape, backward, attributes };
}

function broadcast(a: Shape, b: Shape): Shape {
  return Array.from({ length: Math.max(a.length, b.length) }, (_, fromEnd) => {
    const [left, right] = [a.at(-1 - fromEnd) ?? 1, b.at(-1 - fromEnd) ?? 1];
    if (left !== right && left !== 1 && right !== 1) throw new Error(`Shapes [${a}] and [${b}] do not broadcast`);
    return left === 1 ? right : left;
  }).reverse();
}

/** Adds up a gradient over the axes along which its tensor was broadcast. */
function unbroadcast(gradient: Tensor, shape: Shape): Tensor {
  const added = gradient.shape.length - shape.length;
  const axes = gradient.shape.flatMap((length, axis) => (length !== (shape[axis - added] ?? 1) ? [axis] : []));
  return reshape(axes.length > 0 ? sum(gradient, axes) : gradient, shape);
}

function elementwise(operator: string, a: Tensor, b: Tensor, backward: NonNullable<Operation['backward']>): Tensor {
  return operation(operator, [a, b], broadcast(a.shape, b.shape), (gradient, result) =>
    backward(gradient, result).map((part, index) => unbroadcast(part, [a, b][index].shape)),
  );
}

export function add(a: Tensor, b: Tensor): Tensor {
  return elementwise('Add', a, b, (gradient) => [gradient, gradient]);
}

export function subtract(a: Tensor, b: Tensor): Tensor {
  return elementwise('Sub', a, b, (gradient) => [gradient, times(gradient, -1)]);
}

export function multiply(a: Tensor, b: Tensor): Tensor {
  return elementwise('Mul', a, b, (gradient) => [multiply(gradient, b), multiply(gradient, a)]);
}

export function divide(a: Tensor, b: Tensor): Tensor {
  return elementwise('Div', a, b, (gradient, result) => {
    const ofNumerator = divide(gradient, b);
    return [ofNumerator, times(multiply(ofNumerator, result), -1)];
  });
}

export function times(a: Tensor, factor: number): Tensor {
  return multiply(a, scalar(factor));
}

/** 1 where `a` is greater than `b`, else 0. */
function exceeds(a: Tensor, b: Tensor): Tensor {
  const shape = broadcast(a.shape, b.shape);
  return operation('CastLike', [operation('Greater', [a, b], shape), scalar(0)], shape);
}

/** The gradient of a choice between two tensors goes to the one that was chosen. */
function routed(gradient: Tensor, firstChosen: Tensor): Tensor[] {
  const toFirst = multiply(gradient, firstChosen);
  return [toFirst, subtract(gradient, toFirst)];
}

export function maximum(a: Tensor, b: Tensor): Tensor {
  return elementwise('Max', a, b, (gradient) => routed(gradient, exceeds(a, b)));
}

export function minimum(a: Tensor, b: Tensor): Tensor {
  return elementwise('Min', a, b, (gradient) => routed(gradient, exceeds(b, a)));
}

export function relu(a: Tensor): Tensor {
  return operation('Relu', [a], a.shape, (gradient, result) => [multiply(gradient, exceeds(result, scalar(0)))]);
}

export function exp(a: Tensor): Tensor {
  return operation('Exp', [a], a.shape, (gradient, result) => [multiply(gradient, result)]);
}

export function sqrt(a: Tensor): Tensor {
  return operation('Sqrt', [a], a.shape, (gradient, result) => [divide(gradient, times(result, 2))]);
}

/** Along the last axis. */
export function softmax(a: Tensor): Tensor {
  return operation('Softmax', [a], a.shape, (gradient, result) => [
    multiply(result, subtract(gradient, sum(multiply(gradient, result), [a.shape.length - 1]))),
  ]);
}

/** Along the last axis. */
export function logSoftmax(a: Tensor): Tensor {
  return operation('LogSoftmax', [a], a.shape, (gradient, result) => [
    subtract(gradient, multiply(exp(result), sum(gradient, [a.shape.length - 1]))),
  ]);
}

/** Keeps each summed axis, with length 1. Sums everything by default. */
export function sum(a: Tensor, axes: number[] = a.shape.map((_, axis) => axis)): Tensor {
  const shape = a.shape.map((length, axis) => (axes.includes(axis) ? 1 : length));
  return operation('ReduceSum', [a, indices(axes)], shape, (gradient) => [
    operation('Expand', [gradient, indices(a.shape)], a.shape),
  ]);
}

/** The product of two matrices, either of which may be transposed first, plus a bias on every row. */
export function matrixProduct(
  a: Tensor,
  b: Tensor,
  { transposeA = false, transposeB = false, bias }: { transposeA?: boolean; transposeB?: boolean; bias?: Tensor } = {},
): Tensor {
  const [rows, inner] = transposeA ? a.shape.toReversed() : a.shape;
  const [otherInner, columns] = transposeB ? b.shape.toReversed() : b.shape;
  if (inner !== otherInner) throw new Error(`Shapes [${a.shape}] and [${b.shape}] cannot be multiplied`);
  const backward = (gradient: Tensor): Tensor[] => [
    transposeA
      ? matrixProduct(b, gradient, { transposeA: transposeB, transposeB: true })
      : matrixProduct(gradient, b, { transposeB: !transposeB }),
    transposeB
      ? matrixProduct(gradient, a, { transposeA: true, transposeB: transposeA })
      : matrixProduct(a, gradient, { transposeA: !transposeA }),
    ...(bias ? [unbroadcast(gradient, bias.shape)] : []),
  ];
  const attributes = { transA: Number(transposeA), transB: Number(transposeB) };
  return operation('Gemm', bias ? [a, b, bias] : [a, b], [rows, columns], backward, attributes);
}

/** One axis may be ANY_SIZE, and takes what is left. */
export function reshape(a: Tensor, shape: Shape): Tensor {
  const [size, fixed] = [sizeOf(a.shape), sizeOf(shape.filter((length) => length !== ANY_SIZE))];
  const known = shape.map((length) => (length === ANY_SIZE && size !== ANY_SIZE ? size / fixed : length));
  if (String(known) === String(a.shape)) return a;
  return operation('Reshape', [a, indices(known)], known, (gradient) => [reshape(gradient, a.shape)]);
}

export function slice(a: Tensor, axis: number, start: number, length: number): Tensor {
  if (start === 0 && length === a.shape[axis]) return a;
  const bounds = [indices([start]), indices([start + length]), indices([axis])];
  return operation('Slice', [a, ...bounds], a.shape.with(axis, length), (gradient) => {
    const none = a.shape.map(() => 0);
    const pads = [...none.with(axis, start), ...none.with(axis, a.shape[axis] - start - length)];
    return [operation('Pad', [gradient, indices(pads)], a.shape)];
  });
}

export function concat(parts: Tensor[], axis: number): Tensor {
  const ends = parts.map((_, index) => parts.slice(0, index + 1).reduce((end, part) => end + part.shape[axis], 0));
  const backward = (gradient: Tensor): Tensor[] =>
    parts.map(({ shape }, index) => slice(gradient, axis, ends[index] - shape[axis], shape[axis]));
  return operation('Concat', parts, parts[0].shape.with(axis, ends[ends.length - 1]), backward, { axis });
}

/** Picks columns of a matrix, with repeats. For inference only: it has no gradient. */
export function pickColumns(a: Tensor, columns: number[]): Tensor {
  return operation('Gather', [a, indices(columns)], [a.shape[0], columns.length], undefined, { axis: 1 });
}
