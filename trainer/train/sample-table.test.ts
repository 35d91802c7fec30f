import { expect, test } from 'vitest';
import { mean } from '../../models/numeric.ts';
import { Random } from '../random.ts';
import { inputAt, SampleTable } from './sample-table.ts';

test('past its limit, a table keeps every label and an even draw of the rest, each with its own input', () => {
  const table = new SampleTable(2, new Random(1), 5000);
  for (let time = 0; time < 50_000; time++) {
    table.add({ time, day: '', string: 's1', label: time % 100 ? null : 'a' }, Float32Array.of(time, -time));
  }
  const rows = table.rows();
  expect([rows.length, rows.filter(({ label }) => label).length, table.unlabelledSeen]).toEqual([5500, 500, 49_500]);
  expect(rows.map(({ slot }) => inputAt(table.inputs, slot)[0])).toEqual(rows.map(({ time }) => time));
  expect(mean(rows.map(({ time }) => time)) / 25_000).toBeCloseTo(1, 1);
  expect(table.inputs.blocks).toHaveLength(2);
});
