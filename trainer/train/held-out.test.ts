import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../random.ts';
import { holdOutDays, incidentsOf } from './held-out.ts';

const rowAt = (minute, label, string = 's1') => {
  const time = minute * 60_000;
  return { time, day: new Date(time).toISOString().slice(0, 10), string, label };
};
const DAY = 24 * 60;

test('an incident ends at another label, an unlabelled row, a gap or another string', () => {
  const rows = [
    [0, 'a'],
    [1, 'a'],
    [2, 'b'],
    [3, null],
    [4, 'b'],
    [200, 'b'],
    [201, 'b', 's2'],
  ];
  expect(incidentsOf(rows.map((row) => rowAt(...row)))).toEqual([0, 0, 1, -1, 2, 3, 4]);
});

test('a fifth of the days is held out, but never the only day of a class', () => {
  const rows = Array.from({ length: 10 }, (_, day) =>
    [600, 601].map((at) => rowAt(day * DAY + at, day ? 'a' : 'rare')),
  );
  for (let seed = 0; seed < 20; seed++) {
    const { days, heldOut } = holdOutDays(rows.flat(), new Random(seed));
    expect(days).toHaveLength(2);
    expect(heldOut.map(({ label }) => label)).toEqual(['a', 'a', 'a', 'a']);
  }
});

test('labels of a single day are not scored', () => {
  const rows = Array.from({ length: 50 }, (_, minute) => rowAt(600 + minute, 'a'));
  expect(holdOutDays(rows, new Random(1))).toEqual({ days: [], training: rows, heldOut: [] });
});

test('no held-out row shares a day with training, or has a neighbour there, even at midnight', () => {
  const nearMidnight = fc.tuple(fc.integer({ min: 1, max: 6 }), fc.integer({ min: -60, max: 60 }));
  const row = fc.tuple(nearMidnight, fc.constantFrom('a', 'b', null), fc.constantFrom('s1', 's2'));
  let scored = 0;
  const property = fc.property(fc.array(row, { minLength: 80, maxLength: 120 }), (drawn) => {
    const rows = drawn.map(([[day, minute], ...rest]) => rowAt(day * DAY + minute, ...rest));
    rows.sort((a, b) => a.string.localeCompare(b.string) || a.time - b.time);
    const { training, heldOut } = holdOutDays(rows, new Random(1));
    scored += heldOut.length;
    const leaks = (a, b) => a.day === b.day || (a.string === b.string && Math.abs(a.time - b.time) < 30 * 60_000);
    expect(heldOut.filter((a) => training.some((b) => leaks(a, b)))).toEqual([]);
  });
  fc.assert(property, { seed: 1 });
  expect(scored).toBeGreaterThan(500);
});
