import { expect, test } from 'vitest';
import { sum } from '../../models/numeric.ts';
import type { ConfusionFigure, PointFigure } from '../reproduce/experiment.ts';
import { reproduce } from './reproduce.ts';

test("the quick form labels two of the paper's bands, and gives their fronts and confusions", async () => {
  const progress: number[] = [];
  const { tables, figures } = await reproduce({ quick: true, seed: 1, onProgress: (done) => progress.push(done) });
  const column = (name: string) => tables[0].rows.map((row) => Number(row[tables[0].columns.indexOf(name)]));
  expect(column('Band')).toEqual([3, 5]);
  // Naming every row after the commonest class would score 0.57 and 0.69.
  expect(column('MECA, standardised')[0]).toBeGreaterThan(0.95);
  expect(column('MECA, standardised')[1]).toBeGreaterThan(0.85);
  expect(Math.min(...column('suggest, by string'))).toBeGreaterThan(0.99);
  expect(progress).toEqual([0.5, 1]);

  const [front, third, fifth] = figures as [PointFigure, ConfusionFigure, ConfusionFigure];
  expect(new Set(front.points.map(({ series, panel }) => `${series} ${panel}`)).size).toBe(6);
  expect(third.counts.slice(0, 3).map(sum)).toEqual([519, 679, 3]);
  expect(fifth.counts[2][2]).toBe(828);
}, 120_000);
