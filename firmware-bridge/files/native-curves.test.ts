import { expect, test } from 'vitest';
import { lines, read } from './read.fixture.ts';

const HEADER = 'curve,time,string,irradiance,module_temp,voltage,current,label';
const START = 'a,2026-06-13T10:00:00Z,s1,900,45,20,7,shading';
const OTHER = 'b,2026-06-13T10:05:00Z,s2,,,0,9,';
const CURVE_A = {
  kind: 'curve',
  id: 'a',
  time: Date.UTC(2026, 5, 13, 10),
  string: 's1',
  irradiance: 900,
  moduleTemp: 45,
  label: 'shading',
  points: [
    { voltage: 20, current: 7 },
    { voltage: 0, current: 8 },
  ],
};

test.each([
  ['left empty', [START, 'a,,,,,0,8,']],
  ['repeated', [START, START.replace('20,7', '0,8')]],
  ['timed point by point', [START, 'a,2026-06-13T10:00:02Z,s1,905,45,0,8,']],
  ['on a row of their own', [START.replace('20,7', ','), 'a,,,,,20,7', 'a,,,,,0,8']],
  ['on the last row', ['a,,,,,20,7,', START.replace('20,7', '0,8')]],
])('conditions may be %s', async (_, rows) => {
  expect(await read(lines(HEADER, ...rows))).toEqual({ samples: [CURVE_A], skips: [] });
});

test('interleaved curves come whole, in the order of their first rows', async () => {
  const manyPoints = Array.from({ length: 10_000 }, (_, index) => `b,,,,,${index},1,`);
  const { samples } = await read(lines(HEADER, START, OTHER, ...manyPoints, 'a,,,,,0,8,'));
  expect(samples[0]).toEqual(CURVE_A);
  expect(samples.map(({ id, points }) => [id, points.length])).toEqual([
    ['a', 2],
    ['b', 10_001],
  ]);
});

test('a bad point is skipped alone', async () => {
  const { samples, skips } = await read(lines(HEADER, START, 'a,,,,,5,,', 'a,,,,,x,1,', ',,,,,6,1,', 'a,,,,,0,8,'));
  expect(samples).toEqual([CURVE_A]);
  expect(skips.map(({ line }) => line)).toEqual([3, 4, 5]);
});

test.each([START.replace('900', 'bright'), START.replace('2026-06-13T10:00:00Z', '')])(
  'bad conditions skip their curve, with one report: %s',
  async (start) => {
    const { samples, skips } = await read(lines(HEADER, start, 'a,,,,,0,8,', OTHER));
    expect(samples.map(({ id }) => id)).toEqual(['b']);
    expect(skips).toEqual([{ line: 2, message: expect.stringContaining('all of curve "a"') }]);
  },
);

test.each([
  [[START, 'a,,,,,0,8,', START.replace(':00Z', ':10Z')], 4],
  [[START, START.replace('10:00', '10:05')], 3],
  [[START, START.replace('s1', 's2')], 3],
])('two sweeps under one id are never merged: %j', async (rows, line) => {
  await expect(read(lines(HEADER, ...rows))).rejects.toMatchObject({ code: 'reused_curve_id', line });
});
