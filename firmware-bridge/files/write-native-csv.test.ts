import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lines, read } from './read.fixture.ts';
import { nativeCsv } from './write-native-csv.ts';

const BASE = { time: Date.UTC(2026, 5, 1, 10), string: 's1', irradiance: null, moduleTemp: -4.5, label: null };
const READING = { ...BASE, kind: 'reading', voltage: 300, current: -0.25, ambientTemp: null, windSpeed: 0 };

test('writes the header even with no samples', async () => {
  expect(await text(nativeCsv('readings', []))).toBe(
    'time,string,voltage,current,irradiance,module_temp,ambient_temp,wind_speed,label\n',
  );
});

test('writes a missing value as an empty cell, and a negative one as a number', async () => {
  expect(await text(nativeCsv('readings', [READING]))).toContain('\n2026-06-01T10:00:00.000Z,s1,300,-0.25,,-4.5,,0,\n');
});

test("writes a curve's conditions once, and its text never as a formula", async () => {
  const points = [0, 30].map((voltage) => ({ voltage, current: -1 }));
  const curve = { ...BASE, kind: 'curve', id: '-a', string: '@s', label: '=1+1', points };
  expect(await text(nativeCsv('curves', [curve]))).toBe(
    lines(
      'curve,time,string,irradiance,module_temp,voltage,current,label',
      "'-a,2026-06-01T10:00:00.000Z,'@s,,-4.5,0,-1,'=1+1",
      "'-a,,,,,30,-1,",
    ),
  );
});

test('refuses a sample of the other kind', async () => {
  await expect(text(nativeCsv('curves', [READING]))).rejects.toThrow(/reading cannot be written among curves/);
});

test('takes samples only as fast as it is read', async () => {
  let taken = 0;
  function* many() {
    for (; taken < 100_000; taken++) yield READING;
  }
  const stream = nativeCsv('readings', many());
  await once(stream, 'readable');
  await setImmediate();
  expect(taken).toBeLessThan(5000);
  stream.destroy();
});

const userText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'\'"=+-@,; \t\r\n\0a') }),
  fc.constantFrom('n/a', 'Normal', 'normal', 'time', "'90s"),
);
const number = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer({ min: -3000, max: 3000 }).map((thousandths) => thousandths / 1000),
  fc.constantFrom(-999, -9999, -999.9, -0),
);
const optional = fc.option(number);
const base = {
  time: fc.integer({ min: 0, max: Date.UTC(2200, 0) }),
  string: userText,
  irradiance: optional,
  moduleTemp: optional,
  label: fc.option(userText),
};
const electrical = (value) => ({ voltage: value, current: value });

test.each([
  ['readings', { kind: fc.constant('reading'), ...electrical(optional), ambientTemp: optional, windSpeed: optional }],
  ['curves', { kind: fc.constant('curve'), id: userText, points: fc.array(fc.record(electrical(number))) }],
])('%s are read back exactly, and no cell is a formula', async (kind, fields) => {
  const distinct = fc.uniqueArray(fc.record({ ...base, ...fields }), { selector: ({ id, time }) => id ?? time });
  await fc.assert(
    fc.asyncProperty(distinct, async (samples) => {
      const csv = await text(nativeCsv(kind, samples));
      const strings = samples.map(({ string }) => string);
      expect(await read(csv, { strings })).toEqual({ samples, skips: [] });
      const cells = parse(csv).flat();
      expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell) && Number.isNaN(Number(cell)))).toEqual([]);
    }),
    { seed: 20260601, numRuns: 200 },
  );
});
