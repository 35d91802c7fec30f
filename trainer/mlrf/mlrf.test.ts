import { expect, test } from 'vitest';
import { Classifier } from '../../models/bundle/classifier.ts';
import { expectValidOnnx } from '../../testing/onnx-checker.ts';
import { Random } from '../random.ts';
import { fScore } from '../scores.ts';
import { exportMlrf } from './export-mlrf.ts';
import { fitMlr, gradient, objective } from './mlr.ts';
import { fitHead, headProbability } from './mlrf.ts';
import { fitScaling, polynomialTerms } from './terms.ts';

const random = new Random(1);
/** Faults lie outside a circle that is off centre, which no line can cut out. The last feature is constant. */
const samples = Array.from({ length: 6000 }, () =>
  Float32Array.of(random.normal(), random.normal(), random.normal(), 7),
);
const isFault = samples.map(([x, y]) => Math.hypot(x - 0.5, y - 0.5) > 1.3);
const labelled = Uint8Array.from(isFault, (fault) => fault && random.chance(0.2));
const [training, heldOut] = [samples.slice(0, 5000), samples.slice(5000)];
const scaling = fitScaling(training);
const headOf = (degree) =>
  fitHead(training, labelled.slice(0, 5000), scaling, { enhancedShare: 0.5, degree, penalty: 0.01 });
const [linear, enhanced] = [await headOf(1), await headOf(3)];
const scoreOf = (head) =>
  fScore(
    isFault.slice(5000),
    heldOut.map((sample) => headProbability(sample, scaling, head) > 0.5),
  );

test('the gradients for the weights and for ln b agree with finite differences', () => {
  const rows = Float32Array.from(samples.slice(0, 50).flatMap(([x, y]) => [1, x, y]));
  const problem = { rows, width: 3, labelled: labelled.slice(0, 50), penalty: 0.7 };
  const at = [0.3, -1.2, 0.8, 0.4];
  const modelOf = (values) => ({ weights: Float64Array.from(values.slice(0, 3)), logB: values[3] });
  for (const [index, slope] of gradient(problem, modelOf(at)).entries()) {
    const valueAt = (shift) => objective(problem, modelOf(at.with(index, at[index] + shift)));
    expect(slope).toBeCloseTo((valueAt(1e-6) - valueAt(-1e-6)) / 2e-6, 6);
  }
});

test('polynomial terms hold each product once', () => {
  expect(polynomialTerms(3, [2, 0], 2).map(String).sort()).toEqual(['', '0', '0,0', '0,2', '1', '2', '2,2']);
  expect(polynomialTerms(10, [...Array(10).keys()], 3)).toHaveLength(286);
});

test('from a fifth of the faults and no healthy label, feedback finds the boundary and c', () => {
  expect(new Set(enhanced.terms.filter((term) => term.length > 1).flat())).toEqual(new Set([0, 1]));
  expect(enhanced.labelShare).toBeCloseTo(0.2, 1);
  expect(scoreOf(enhanced)).toBeGreaterThan(0.96);
  expect(scoreOf(linear)).toBeLessThan(0.85);
});

test('the export agrees with the trainer to 1e-5, far outside the training data too', async () => {
  const inputs = [...heldOut, Float32Array.of(1e6, -1e6, 0, 0)];
  const classifier = await Classifier.open(exportMlrf(scaling, [linear, enhanced]), [4], ['linear', 'enhanced']);
  for (const [index, output] of (await classifier.classify(inputs)).entries()) {
    expect(output.linear).toBeCloseTo(headProbability(inputs[index], scaling, linear), 5);
    expect(output.enhanced).toBeCloseTo(headProbability(inputs[index], scaling, enhanced), 5);
  }
});

test('the export passes onnx.checker', (context) => expectValidOnnx(context, exportMlrf(scaling, [linear, enhanced])));

test('a fit with no label says so', async () => {
  const problem = { rows: Float32Array.of(1, 1), width: 1, labelled: Uint8Array.of(0, 0), penalty: 1 };
  await expect(fitMlr(problem)).rejects.toThrow('needs both labelled faults and unlabelled samples');
});
