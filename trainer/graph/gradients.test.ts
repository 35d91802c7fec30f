import { expect, test } from 'vitest';
import { Random } from '../random.ts';
import { Adam } from './adam.ts';
import { expectGradientsAgree } from './gradients.fixture.ts';
import { gradients } from './gradients.ts';
import * as op from './operations.ts';
import { pickRows, transpose } from './samples-last.ts';
import { constant, input, scalar, sizeOf } from './tensor.ts';

const layout = { a: [3, 4], b: [3, 4], row: [4], column: [3, 1], square: [4, 4] };

test.for(
  Object.entries({
    'add, broadcast both ways': ({ row, column }) => op.add(row, column),
    subtract: ({ a, row }) => op.subtract(row, a),
    multiply: ({ a, column }) => op.multiply(a, column),
    'a tensor used twice': ({ a }) => op.multiply(a, op.add(a, scalar(1))),
    divide: ({ a, row }) => op.divide(a, op.exp(row)),
    maximum: ({ a, b }) => op.maximum(a, b),
    minimum: ({ a, row }) => op.minimum(a, row),
    relu: ({ a }) => op.relu(a),
    sqrt: ({ a }) => op.sqrt(op.exp(a)),
    softmax: ({ a }) => op.softmax(a),
    logSoftmax: ({ a }) => op.logSoftmax(a),
    sum: ({ a }) => op.sum(a, [1]),
    'product with bias': ({ a, square, row }) => op.matrixProduct(a, square, { bias: row }),
    'product, first transposed': ({ a, b }) => op.matrixProduct(a, b, { transposeA: true }),
    'product, second transposed': ({ a, square }) => op.matrixProduct(a, square, { transposeB: true }),
    'product, both transposed': ({ a, square }) => op.matrixProduct(square, a, { transposeA: true, transposeB: true }),
    'rows picked twice or never, and transposed': ({ a }) => transpose(pickRows(a, [2, 0, 2, 2])),
    'slice, concat and reshape': ({ a, column }) => op.reshape(op.concat([op.slice(a, 1, 1, 2), column], 1), [9]),
  }),
)('gradients agree with finite differences: %s', async ([, build]) => {
  const random = new Random(1);
  // Uneven weights on the result, so that no error cancels in the sum.
  const weighted = (result) =>
    op.multiply(
      result,
      constant(
        Array.from({ length: sizeOf(result.shape) }, () => random.normal()),
        result.shape,
      ),
    );
  await expectGradientsAgree(layout, (parameters) => op.sum(weighted(build(parameters))), random);
});

test('shapes that do not fit, and operators without a gradient, are refused when the graph is built', () => {
  const [a, b] = [input('a', [3, 4]), input('b', [3, 5])];
  expect(() => op.add(a, b)).toThrow('do not broadcast');
  expect(() => op.matrixProduct(a, b)).toThrow('cannot be multiplied');
  expect(() => gradients(a, [a])).toThrow('one element');
  expect(() => gradients(op.sum(op.pickColumns(a, [0])), [a])).toThrow('Gather has no gradient');
});

const bowl = ({ x }) => op.sum(op.multiply(op.multiply(x, x), input('scale', [1])));

test("Adam follows its paper's update", async () => {
  const adam = await Adam.create({ x: [1] }, Float32Array.of(2), bowl);
  let [x, momentum, squares] = [2, 0, 0];
  for (let step = 1; step <= 30; step++) {
    expect(await adam.step({ scale: Float32Array.of(3) }, 0.1)).toBeCloseTo(3 * x * x, 3);
    momentum = 0.9 * momentum + 0.1 * 6 * x;
    squares = 0.999 * squares + 0.001 * (6 * x) ** 2;
    x -= (0.1 * momentum) / (1 - 0.9 ** step) / Math.sqrt(squares / (1 - 0.999 ** step));
  }
  expect(adam.weights[0]).toBeCloseTo(x, 4);
});

test('a run that diverges stops, and keeps its last weights', async () => {
  const adam = await Adam.create({ x: [1] }, Float32Array.of(2), bowl);
  await expect(adam.step({ scale: Float32Array.of(Number.NaN) }, 0.1)).rejects.toThrow('diverged at step 1');
  expect(adam.weights[0]).toBe(2);
});

test('weights that were given or taken outlive later steps', async () => {
  const given = Float32Array.of(2);
  const adam = await Adam.create({ x: [1] }, given, bowl);
  await adam.step({ scale: Float32Array.of(3) }, 0.5);
  const taken = adam.weights;
  await adam.step({ scale: Float32Array.of(3) }, 0.5);
  expect([given[0], taken[0]]).toEqual([2, expect.closeTo(1.5, 5)]);
});
