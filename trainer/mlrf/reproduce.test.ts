import { expect, test } from 'vitest';
import { reproduce } from './reproduce.ts';

test('in the quick form, 5 % of the fault labels beat the naive baseline on every head', async () => {
  const { tables, figures } = await reproduce({ quick: true, seed: 1, onProgress: () => {} });
  const scores = Object.fromEntries(tables[0].rows.map(([name, ...cells]) => [name, cells.map(Number)]));
  expect(Math.min(...scores['The product, from scratch'])).toBeGreaterThan(0.88);
  for (const [head, score] of scores.MLRf.entries()) expect(score).toBeGreaterThan(scores['Naive PU'][head] + 0.5);
  expect(tables[1].rows.flat()).toContain('0.902');
  expect(figures[0].title).toBe('F-score against label share');
});
