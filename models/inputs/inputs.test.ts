import { expect, test } from 'vitest';
import { curveOf, DATASHEET, NOON } from '../module.fixture.ts';
import { Twin } from '../physics/twin.ts';
import { cleanCurve } from './clean-curve.ts';
import { curveMatrix } from './curve-matrix.ts';
import { curveFeatures, FEATURE_NAMES, readingFeatures } from './features.ts';

function inputsOf(series, strings, sensed = NOON) {
  const twin = new Twin({ module: DATASHEET, series, parallel: strings.length });
  const [curve, expected] = [cleanCurve(curveOf(series, strings)), twin.expect(sensed)];
  const matrix = [...curveMatrix(curve, twin, expected)];
  const [voltage, current, shape, context] = [0, 1, 2, 3].map((column) => matrix.filter((_, at) => at % 4 === column));
  return { matrix, voltage, current, shape, context, features: named(curveFeatures(curve, twin, expected)) };
}
const named = (values) => Object.fromEntries(FEATURE_NAMES.map((name, index) => [name, values[index]]));
const near = (value) => expect.closeTo(value, 2);

test('the matrix has 40 rows from (0, Isc) to (Voc, 0), with 20 in even steps of each', () => {
  const { matrix, voltage, current, context } = inputsOf(8, [[], []]);
  expect(matrix).toHaveLength(160);
  expect(voltage).toEqual(voltage.toSorted((a, b) => a - b));
  expect([voltage[0], current[0], voltage[39], current[39]]).toEqual([0, 1, 1, 0].map(near));
  const onGrid = (values, steps) => values.filter((v) => Math.abs(v * steps - Math.round(v * steps)) < 1e-4).length;
  expect([onGrid(voltage, 19), onGrid(current, 21)]).toEqual([20, 22]);
  expect([0, 10, 39].map((row) => context[row])).toEqual([0.9, 0.45, 0.5].map(near));
});

test('strings of any length give the same inputs', () => {
  expect(inputsOf(24, [[]]).matrix).toEqual(inputsOf(1, [[]]).matrix.map(near));
});

test('a wrong irradiance moves the current and leaves the shape', () => {
  const { current, shape } = inputsOf(8, [[]], { ...NOON, irradiance: 600 });
  expect(current[0]).toBeCloseTo(1.5, 2);
  expect(shape).toEqual(Array(40).fill(near(1)));
});

test('a short moves the voltage and leaves the shape; resistance does the opposite', () => {
  const short = inputsOf(8, [[{ kind: 'short', modules: 2 }]]);
  expect([short.voltage[39], Math.min(...short.shape)]).toEqual([0.75, 1].map(near));
  expect(short.features).toMatchObject({ voc: near(0.75), isc: near(1), fillFactor: near(1), pmp: near(0.75) });
  const resistance = inputsOf(8, [[{ kind: 'seriesResistance', resistance: 6 }]]);
  expect(resistance.voltage[39]).toBeCloseTo(1, 3);
  expect(Math.min(...resistance.shape)).toBeLessThan(0.9);
});

test("a healthy curve's ratios are all one", () => {
  const { moduleTemp, irradiance, gamma, ...ratios } = inputsOf(8, [[]]).features;
  expect(Object.values(ratios)).toEqual(Array(7).fill(near(1)));
  // A module loses about 0.35 % for each of its 20 K above STC.
  expect([moduleTemp, irradiance, gamma]).toEqual([0.45, 0.9, 0.93].map(near));
});

test("a reading's own features follow it, and the others come from the twin", () => {
  const twin = new Twin({ module: DATASHEET, series: 10, parallel: 1 });
  const expected = twin.expect({ irradiance: 1000, moduleTemp: 25 });
  expect(named(readingFeatures({ voltage: 264, current: 4.7 }, twin, expected))).toEqual({
    dcOutput: near(0.4),
    voc: near(40 / 33),
    isc: near(10 / 9.4),
    vmp: near(0.8),
    imp: near(0.5),
    fillFactor: near((264 * 4.7) / 4000),
    moduleTemp: near(0.25),
    irradiance: near(1),
    gamma: near(0.4),
    pmp: near(1),
  });
});
