import { expect, test } from 'vitest';
import { DATASHEET } from '../module.fixture.ts';
import { fitModule } from './module.ts';
import { expectedCurve, Twin } from './twin.ts';

const twin = new Twin({ module: DATASHEET, series: 10, parallel: 2 });

test('at STC the twin is the datasheet, scaled to the string', () => {
  const near = (value) => expect.closeTo(value, 6);
  expect(twin.rated).toMatchObject({ voc: near(400), isc: near(20), vmp: near(330), imp: near(18.8) });
});

test('Voc and Isc follow the coefficients, which are in %/K', () => {
  const hot = twin.expect({ irradiance: 1000, moduleTemp: 65 });
  expect(hot.voc).toBeCloseTo(400 * (1 - 0.003 * 40), 6);
  expect(hot.isc).toBeCloseTo(20 * (1 + 0.0005 * 40), 3);
});

test('half the light halves the current, and lowers Voc by n·kT/q·ln 2 a cell', () => {
  const dim = twin.expect({ irradiance: 500, moduleTemp: 25 });
  expect(dim.isc).toBeCloseTo(10, 1);
  expect(400 - dim.voc).toBeCloseTo(600 * 1.1 * 0.025693 * Math.LN2, 1);
});

test('the expected curve runs from Isc to Voc', () => {
  const curve = expectedCurve(twin.expect({ irradiance: 1000, moduleTemp: 25 }), 5);
  expect(curve.map(({ voltage }) => Math.round(voltage))).toEqual([0, 100, 200, 300, 400]);
  expect(curve[0].current).toBeCloseTo(20, 6);
  expect(curve[4].current).toBeCloseTo(0, 6);
});

test.for([{ vmp: 41 }, { imp: 10.2 }, { vmp: 15 }, { vmp: 39.9 }, { imp: Number.NaN }])(
  'ratings that no diode has are refused: %o',
  (slip) => {
    expect(() => fitModule({ ...DATASHEET, ...slip })).toThrow(/No solar module has these ratings.*STC column/);
  },
);
