import { describe, expect, test } from 'vitest';
import { Random } from '../random.ts';
import { checkedClasses } from './check-set.ts';
import { paperCase, paperCurves } from './paper-data.ts';
import { reproduce } from './reproduce.ts';
import { addPseudoLabels, classSizes, keepRates, rebalancing, UNLABELLED } from './selection.ts';

describe('selection', () => {
  test('the rarest class keeps all its guesses, and the largest the fewest', () => {
    expect(keepRates([1000, 50, 200])).toEqual([0.05, 1, 0.2]);
    expect(keepRates([0, 10, 10])).toEqual([0, 1, 1]);
  });

  test('a class is held to 0.95 once it is large enough, from the second round', () => {
    const thresholds = (round) => rebalancing([1000, 50, 600], round).map(({ threshold }) => threshold);
    expect(thresholds(1)).toEqual([0.99, 0, 0]);
    expect(thresholds(2)).toEqual([0.95, 0, 0.95]);
  });

  test('the most confident guesses are kept, and no label is overwritten', () => {
    const labels = Int32Array.of(1, UNLABELLED, UNLABELLED, UNLABELLED);
    const guesses = { classes: new Int32Array(4), confidences: Float32Array.of(1, 0.96, 0.99, 0.5) };
    expect(addPseudoLabels(labels, guesses, [{ threshold: 0.9, keepRate: 0.5 }])).toBe(1);
    expect([...labels]).toEqual([1, UNLABELLED, 0, UNLABELLED]);
  });
});

test("a case labels the paper's share of each class, and shares no curve with its test set", () => {
  const { training, test } = paperCase(paperCurves(31), 6, 'raw', new Random(1));
  expect(classSizes(training.labels, 4)).toEqual([54, 12, 3, 18]);
  expect(classSizes(test.labels, 4)).toEqual([36, 36, 36, 36]);
  expect(test.matrices.filter((matrix) => training.matrices.includes(matrix))).toEqual([]);
});

test.each([
  [[null, null], [1, 2], /No curve has a label/],
  [['shading', null], [1, 2], /No curve is labelled normal/],
  [['normal', null], [1, 2], /Every label is normal/],
  [['normal', 'shading'], [1, 1], /curves are the same/],
  [['normal', 'shading'], [1, Number.NaN], /Curve 2 of 2/],
])('labels %j on values %j are refused', (labels, values, message) => {
  const inputs = values.map((value) => Float32Array.of(value));
  expect(() => checkedClasses({ inputs, labels, base: null })).toThrow(message);
});

test("the quick form runs every baseline, and the product's form learns case 6", async () => {
  const { tables, figures } = await reproduce({ quick: true, seed: 1, onProgress: () => {} });
  const accuracy = Object.fromEntries(tables[0].rows.map(([name, value]) => [name, Number(value)]));
  expect(accuracy['train --from-scratch']).toBeGreaterThan(0.995);
  // Guessing scores 0.25.
  for (const name of ['Direct training', 'Self-training', 'Down-sampled', 'CReST', 'FSR-SSL']) {
    expect(accuracy[name], name).toBeGreaterThan(0.4);
  }
  expect(figures.map(({ kind }) => kind)).toEqual(['lines', 'confusion']);
});
