import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MODULE } from '../module.fixture.ts';
import { currentAt, keyPointsOf, reachToward, scaleDiode, voltageAt } from './single-diode.ts';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const diodes = fc.record({
  photocurrent: between(0.01, 20),
  saturationCurrent: between(-14, -6).map((exponent) => 10 ** exponent),
  seriesResistance: fc.oneof(fc.constant(0), between(1e-3, 10)),
  shuntResistance: between(1, 7).map((exponent) => 10 ** exponent),
  modifiedIdeality: between(0.03, 60),
});

test('both solvers satisfy the diode equation, in reverse bias and beyond Voc too', () => {
  const property = fc.property(diodes, between(-3, 1.5), (diode, share) => {
    const current = share * diode.photocurrent;
    const voltage = voltageAt(diode, current);
    const junction = voltage + current * diode.seriesResistance;
    const throughDiode = diode.saturationCurrent * Math.expm1(junction / diode.modifiedIdeality);
    expect(diode.photocurrent - throughDiode - junction / diode.shuntResistance).toBeCloseTo(current, 7);
    expect(currentAt(diode, voltage)).toBeCloseTo(current, 7);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('no point of the curve gives more than the maximum power', () => {
  const property = fc.property(diodes, between(0, 1), (diode, share) => {
    const { voc, pmp } = keyPointsOf(diode);
    expect(share * voc * currentAt(diode, share * voc)).toBeLessThanOrEqual(pmp * (1 + 1e-9));
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});

test('modules in series add their voltages, and in parallel their currents', () => {
  const [one, many] = [keyPointsOf(MODULE.reference), keyPointsOf(scaleDiode(MODULE.reference, 8, 3))];
  expect(many.voc).toBeCloseTo(8 * one.voc, 9);
  expect(many.isc).toBeCloseTo(3 * one.isc, 9);
  expect(many.pmp).toBeCloseTo(24 * one.pmp, 7);
});

test.for([0, 20, 33, 40])('the curve is twice as far away as a point halfway to it, toward %d V', (voltage) => {
  const halfway = { voltage: voltage / 2, current: currentAt(MODULE.reference, voltage) / 2 };
  expect(reachToward(MODULE.reference, halfway)).toBeCloseTo(2, 9);
});
