import { beforeAll, expect, test } from 'vitest';
import { Classifier, likeliest } from '../../models/bundle/classifier.ts';
import { SAMPLE_CLASSES } from '../../models/classes.ts';
import { expectValidOnnx } from '../../testing/onnx-checker.ts';
import { compile } from '../graph/compile.ts';
import { expectGradientsAgree } from '../graph/gradients.fixture.ts';
import { convolution, crossEntropy, poolPairs } from '../graph/layers.ts';
import { toOnnx } from '../graph/onnx.ts';
import { constant } from '../graph/tensor.ts';
import { Random } from '../random.ts';
import { simulateCurves } from '../synthetic/simulate.ts';
import { batchLogits } from './batch-logits.ts';
import { withLearner } from './learner.ts';
import { cnnLayout, exportCnn, TWIN_SCALING } from './network.ts';
import { readWeights, withMoreClasses } from './read-weights.ts';
import { trainCnn } from './train-cnn.ts';

const classes = [...SAMPLE_CLASSES];
const training = simulateCurves(2500, new Random(1));
const heldOut = training.splice(2200);
const flat = (curves) => Float32Array.from(curves.flatMap((curve) => [...curve.matrix]));
let weights = new Float32Array();

beforeAll(async () => {
  const [matrices, labels] = [training.map((c) => c.matrix), training.map((c) => classes.indexOf(c.label))];
  weights = await trainCnn({ matrices, labels, classCount: 5, epochs: 25, random: new Random(2) });
});

test('convolution and pooling give the values worked out on paper', async () => {
  const signal = constant([1, 10, 2, 20, 3, 30, 5, 50, 4, 40, 9, 90], [1, 6, 2]);
  const convolved = convolution(
    signal,
    { 'c.weights': constant([1, 0, 0, -0.1], [4, 1]), 'c.bias': constant([7]) },
    'c',
  );
  const results = await (await compile({ convolved, pooled: poolPairs(convolved) })).run({});
  expect([...results.convolved]).toEqual([6, 6, 5, 8, 2].map((value) => expect.closeTo(value, 5)));
  expect([...results.pooled]).toEqual([6, 8].map((value) => expect.closeTo(value, 5)));
});

test("the whole network's gradients agree with finite differences", async () => {
  const matrices = constant(flat(heldOut.slice(0, 2)), [2, 40, 4]);
  const targets = constant([1, 0, 0, 0, 0, 1], [2, 3]);
  const loss = (parameters) => crossEntropy(batchLogits(matrices, parameters, TWIN_SCALING), targets);
  await expectGradientsAgree(cnnLayout(3), loss, new Random(3), 0.15);
});

test('the export agrees with the training graph to 1e-5, and has learnt the classes', async () => {
  const own = await withLearner({ weights, classCount: 5 }, (learner) => learner.predict(heldOut.map((c) => c.matrix)));
  const classifier = await Classifier.open(exportCnn(weights, 5), [40, 4], classes);
  const exported = await classifier.classify(heldOut.map((curve) => curve.matrix));
  const differences = exported.flatMap(Object.values).map((value, index) => Math.abs(value - own[index]));
  expect(Math.max(...differences)).toBeLessThan(1e-5);
  const right = exported.filter((output, index) => likeliest(output) === heldOut[index].label);
  expect(right.length / heldOut.length).toBeGreaterThan(0.85);
});

test('the export passes onnx.checker', (context) => expectValidOnnx(context, exportCnn(weights, 5)));

test('the weights come back from the export, and from nothing else', () => {
  expect(readWeights(exportCnn(weights, 5), 5)).toEqual(weights);
  expect(() => readWeights(exportCnn(weights, 5), 4)).toThrow('--from-scratch');
  expect(() => readWeights(toOnnx({ other: constant([1, 2]) }), 5)).toThrow('--from-scratch');
  expect(() => readWeights(Uint8Array.of(255, 255, 255), 5)).toThrow('--from-scratch');
});

test('classes that are added start out unlikely, and leave the others as they were', async () => {
  const matrices = heldOut.slice(0, 20).map((curve) => curve.matrix);
  const predict = (start) => withLearner(start, (learner) => learner.predict(matrices));
  const before = await predict({ weights, classCount: 5 });
  const after = await predict({ weights: withMoreClasses(weights, 5, 7), classCount: 7 });
  for (const row of matrices.keys()) {
    const kept = 1 - after[row * 7 + 5] - after[row * 7 + 6];
    expect(kept).toBeGreaterThan(0.7);
    for (const column of classes.keys())
      expect(after[row * 7 + column] / kept).toBeCloseTo(before[row * 5 + column], 4);
  }
});
