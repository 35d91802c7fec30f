import { expect, test } from 'vitest';
import { sum } from '../../models/numeric.ts';
import { Random } from '../random.ts';
import { standardised } from './paper-mode.ts';
import { sharingCounts, splitFront, UNLABELLED, vote } from './sharing.ts';

test('rays from the utopian point split the front, whatever the scales', () => {
  // The ray through (0.2, 0.5) meets the line between the ends 0.29 of the way along, and through (0.2, 0.3), 0.4.
  const points = [
    [0, 1],
    [0.2, 0.5],
    [0.2, 0.3],
    [0.3, 0.2],
    [0.35, 0.1],
    [1, 0],
  ];
  const front = points.map(([x, y]) => ({ compactness: 900 + 500 * x, connectivity: 2 + 30 * y }));
  expect(splitFront(front)).toEqual([front.slice(0, 2), front.slice(2, 4), front.slice(4)]);
  expect(splitFront([front[0]])).toEqual([[front[0]], [], []]);
});

test('counting by cluster equals the matrix of all pairs', () => {
  const random = new Random(1);
  const classes = Array.from({ length: 40 }, () => (random.chance(0.3) ? random.integer(0, 2) : UNLABELLED));
  const part = [2, 5, 9].map((clusterCount) => ({
    clusterCount,
    clusters: Int32Array.from(classes, () => random.integer(0, clusterCount - 1)),
  }));
  const matrix = classes.map((_, a) =>
    classes.map((_, b) => part.filter(({ clusters }) => clusters[a] === clusters[b]).length),
  );
  const byClass = matrix.map((row) => [0, 1, 2].map((index) => sum(row.filter((_, b) => classes[b] === index))));
  expect(sharingCounts(part, classes, 3)).toEqual(byClass);
});

test("the highest share in any part wins, as for sample D of the paper's Table 3", () => {
  expect(
    vote([
      [74, 26, 0],
      [364, 635, 1],
      [290, 708, 2],
    ]),
  ).toEqual({ classIndex: 0, probability: 0.74 });
});

test('an empty part is skipped, and a sample that meets no label gets none', () => {
  expect(
    vote([
      [0, 0],
      [1, 3],
      [0, 0],
    ]),
  ).toEqual({ classIndex: 1, probability: 0.75 });
  expect(
    vote([
      [0, 0],
      [0, 0],
      [0, 0],
    ]),
  ).toBeNull();
});

test('standardising leaves a constant feature at 0', () => {
  const rows = standardised([
    [0.1, 1],
    [0.1, 2],
    [0.1, 3],
  ]);
  expect(rows.map(([constant]) => constant)).toEqual([0, 0, 0]);
  expect(rows[2][1]).toBeCloseTo(Math.sqrt(1.5));
});
