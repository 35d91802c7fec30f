import { expect, test } from 'vitest';
import { Classifier } from '../../models/bundle/classifier.ts';
import { mean } from '../../models/numeric.ts';
import { expectValidOnnx } from '../../testing/onnx-checker.ts';
import { Random } from '../random.ts';
import { fScore } from '../scores.ts';
import { chooseHead, FOLDS } from './choose-settings.ts';
import { exportCorrections, exportMlrf, offsetOf } from './export-mlrf.ts';
import { fitMlr, fitScarceLabels } from './fisher-scoring.ts';
import { gradient, objective } from './mlr.ts';
import { fitHead, fitMlrf, headChances } from './mlrf.ts';
import { observe, positiveUnlabelled, thin, totalWeight } from './observations.ts';
import { principalComponents, project } from './principal-components.ts';
import { slopeOfB, slopeOfScore, stochasticAscent } from './stochastic-ascent.ts';
import { designOf, fitScaling, polynomialTerms } from './terms.ts';

const random = new Random(1);
/** Faults lie outside a circle that is off centre, which no line can cut out. The last feature is constant. */
const samples = Array.from({ length: 6000 }, () =>
  Float32Array.of(random.normal(), random.normal(), random.normal(), 7),
);
const isFault = samples.map(([x, y]) => Math.hypot(x - 0.5, y - 0.5) > 1.3);
const labelled = Uint8Array.from(isFault, (fault) => fault && random.chance(0.2));
const [training, heldOut] = [samples.slice(0, 5000), samples.slice(5000)];
const scaling = fitScaling(training);
const evidence = positiveUnlabelled(training, labelled);
const SETTINGS = { enhancedShare: 0.5, degree: 3, penalty: 0.01 };
const headOf = (settings) => fitHead(training, labelled.slice(0, 5000), scaling, { ...SETTINGS, ...settings });
const [linear, enhanced, reduced] = [
  await headOf({ degree: 1 }),
  await headOf({}),
  await headOf({ varianceKept: 0.99 }),
];
const scoreOf = (head) =>
  fScore(
    isFault.slice(5000),
    Array.from(headChances(heldOut, scaling, head), (chance) => chance > 0.5),
  );
const slopeOf = (valueAt) => (valueAt(1e-6) - valueAt(-1e-6)) / 2e-6;

test('the gradients for the weights and for ln b agree with finite differences', () => {
  const rows = Float32Array.from(samples.slice(0, 50).flatMap(([x, y]) => [1, x, y]));
  const observations = samples
    .slice(0, 50)
    .map((sample, row) => observe(sample, row % 5 ? labelled[row] : 0.3, row % 5 === 0, 1 + (row % 3), sample[2]));
  const problem = { rows, width: 3, observations, penalty: 0.7 };
  const at = [0.3, -1.2, 0.8, 0.4];
  const modelOf = (values) => ({ weights: Float64Array.from(values.slice(0, 3)), logB: values[3] });
  for (const [index, slope] of gradient(problem, modelOf(at)).entries()) {
    const valueAt = (shift) => objective(problem, modelOf(at.with(index, at[index] + shift)));
    expect(slope).toBeCloseTo(slopeOf(valueAt), 6);
  }
});

test.for([0, 1])("the paper's gradients for w and b agree with finite differences where s = %i", (s) => {
  const likelihood = (score, b) => {
    const g = 1 / (1 + b * b + Math.exp(-score));
    return Math.log(s ? g : 1 - g);
  };
  for (const [score, b] of [
    [-2, 0.5],
    [0.7, 3],
    [3, -1],
  ]) {
    const e = Math.exp(-score);
    expect(slopeOfScore(s, b, e)).toBeCloseTo(
      slopeOf((shift) => likelihood(score + shift, b)),
      6,
    );
    expect(slopeOfB(s, b, e)).toBeCloseTo(
      slopeOf((shift) => likelihood(score, b + shift)),
      6,
    );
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

test("the paper's solver finds them too, and says so when it diverges", async () => {
  const settings = { enhancedShare: 1, degree: 2, penalty: 0 };
  const headBy = (rate) => fitMlrf(evidence, scaling, settings, stochasticAscent({ rate, epochs: 60 }, new Random(2)));
  const head = await headBy(0.01);
  expect(head.labelShare).toBeCloseTo(0.2, 1);
  expect(scoreOf(head)).toBeGreaterThan(0.93);
  await expect(headBy(1e300)).rejects.toThrow('diverged');
});

test('with few labels and a strong penalty, the likeliest fit predicts no fault and the held c does', async () => {
  const scarce = positiveUnlabelled(
    training,
    Uint8Array.from(labelled, (label, row) => label && row % 4 === 0),
  );
  const headBy = (solver) => fitMlrf(scarce, scaling, { enhancedShare: 1, degree: 2, penalty: 20 }, solver);
  expect(scoreOf(await headBy(fitMlr))).toBeLessThan(0.1);
  expect(scoreOf(await headBy(fitScarceLabels))).toBeGreaterThan(0.75);
});

test('held-out likelihood chooses a curved boundary for a circle', async () => {
  const choose = (rows) =>
    chooseHead(
      rows.map((row, index) => ({ ...row, fold: index % FOLDS })),
      scaling,
    );
  const circle = await choose(evidence);
  expect(circle.settings.degree).toBeGreaterThan(1);
  expect(scoreOf(circle.head)).toBeGreaterThan(0.95);
});

test('PCA keeps the fewest centred, uncorrelated components that hold the variance', async () => {
  const repeated = training.map(([x, y]) => Float32Array.of(x, y, 2 * x + 1, x));
  const design = designOf(repeated, fitScaling(repeated), polynomialTerms(4, [], 1));
  const { rows, width } = project(design, await principalComponents(design, evidence, 0.95));
  const moment = (a, b) => mean(repeated.map((_, row) => rows[row * width + a] * rows[row * width + b]));
  expect(width).toBe(3);
  for (const [a, b, value] of [
    [0, 1, 0],
    [1, 2, 0],
    [1, 1, 3],
    [2, 2, 1],
  ])
    expect(moment(a, b)).toBeCloseTo(value, 2);
  expect(await principalComponents(design, evidence, 0.7)).toHaveLength(2);
  expect(scoreOf(reduced)).toBeGreaterThan(scoreOf(linear));
});

test('thinning keeps the weight, and does not fall in step with strings polled in turn', () => {
  const kept = thin(
    Array.from({ length: 10_000 }, (_, row) => ({ string: row % 10, weight: 1 })),
    1000,
  );
  expect(totalWeight(kept)).toBeCloseTo(10_000);
  expect(kept.filter(({ string }) => string === 0).length / 1000).toBeCloseTo(0.1, 2);
});

const heads = [linear, enhanced, reduced];
const base = { onnx: exportMlrf(scaling, heads), classes: ['linear', 'enhanced', 'reduced'] };
const inputs = [...heldOut, Float32Array.of(1e6, -1e6, 0, 0)];
const run = async ({ onnx, classes }) => (await Classifier.open(onnx, [4], classes)).classify(inputs);

test('the export agrees with the trainer to 1e-5, with PCA and far outside the training data too', async (context) => {
  const outputs = await run(base);
  for (const [column, name] of base.classes.entries()) {
    for (const [row, chance] of headChances(inputs, scaling, heads[column]).entries()) {
      expect(outputs[row][name]).toBeCloseTo(chance, 5);
    }
  }
  expectValidOnnx(context, base.onnx);
});

test('corrections add to the log-odds of a base, which may hold a base itself', async (context) => {
  let model = base;
  for (const added of ['first', 'second']) {
    const classes = [...model.classes, added];
    const corrected = {
      onnx: exportCorrections(
        scaling,
        classes.map(() => linear),
        model,
      ),
      classes,
    };
    const [before, after] = [await run(model), await run(corrected)];
    for (const [row, chance] of headChances(inputs, scaling, linear).entries()) {
      const odds = (chance / (1 - chance)) * Math.exp(offsetOf(before[row].enhanced));
      expect(after[row].enhanced).toBeCloseTo(1 / (1 + 1 / odds), 5);
      expect(after[row][added]).toBeCloseTo(chance, 5);
    }
    model = corrected;
  }
  expectValidOnnx(context, model.onnx);
});

test('a fit with no label says so', async () => {
  const fit = fitHead(training, new Uint8Array(5000), scaling, SETTINGS);
  await expect(fit).rejects.toThrow('needs both labelled faults and unlabelled samples');
});
