import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MODULE } from '../module.fixture.ts';
import { evenlySpaced } from '../numeric.ts';
import { currentAt, voltageAt } from '../physics/single-diode.ts';
import { cleanCurve } from './clean-curve.ts';

const byVoltage = (from, to, count = 100) =>
  evenlySpaced(from, to, count).map((voltage) => ({ voltage, current: currentAt(MODULE.reference, voltage) }));
const byCurrent = (from, to) =>
  evenlySpaced(from, to, 150).map((current) => ({ voltage: voltageAt(MODULE.reference, current), current }));
const whole = byVoltage(0, 40);
const jitter = (index) => Math.sin(index * 12.9898) / 2;

test.for([
  ['in voltage steps', whole],
  ['in current steps', byCurrent(0, 10)],
  ['backwards and repeated', [...whole, ...whole].reverse()],
  ['short of both axes', byVoltage(5, 39.5)],
  ['with no point on the flat part', byCurrent(0.3, 9.93)],
  ['beyond both axes', byVoltage(-3, 41)],
  ['padded with zeros', [...Array(30).fill({ voltage: 0, current: 0 }), ...whole]],
  ['with a dropout', whole.with(30, { voltage: whole[30].voltage, current: 0 })],
  ['with an overflow marker', [{ voltage: 0, current: 429496.7 }, ...whole]],
  ['with a missing value', [...whole, { voltage: Number.NaN, current: 1 }]],
  [
    'with noise',
    whole.map((p, i) => ({ voltage: p.voltage + 0.1 * jitter(i), current: p.current + 0.04 * jitter(3 * i) })),
  ],
])('finds the key points of a sweep %s', ([, points]) => {
  const curve = cleanCurve(points);
  for (const [key, value] of Object.entries({ voc: 40, isc: 10, vmp: 33, imp: 9.4, pmp: 310.2 })) {
    // The power is flat at its peak, so the peak's place is less sure than its height.
    expect(Math.abs(curve[key] / value - 1), key).toBeLessThan(key === 'vmp' || key === 'imp' ? 0.01 : 0.005);
  }
  expect(curve.unsteadiness).toBeLessThan(0.01);
});

test.for([
  [[], /fewer than 8 points/],
  [byVoltage(0, 40, 5), /fewer than 8 points/],
  [whole.map(({ voltage }) => ({ voltage, current: 0 })), /fewer than 8 points/],
  [byVoltage(0, 30), /stops well before open circuit/],
  [byVoltage(0, 37), /stops well before open circuit/],
  [byCurrent(0, 3), /starts at or beyond the knee/],
])('says why sweep %# is no curve', ([points, problem]) => {
  expect(cleanCurve(points).problem).toMatch(problem);
});

test('light that returns during a sweep shows as unsteadiness', () => {
  const points = whole.map((p) => ({ ...p, current: p.current * (p.voltage < 15 ? 0.8 : 1) }));
  expect(cleanCurve(points).unsteadiness).toBeGreaterThan(0.08);
});

test('any points give a reason or a finite, falling curve', () => {
  const value = fc.oneof({ weight: 20, arbitrary: fc.integer({ min: -50, max: 500 }).map((n) => n / 10) }, fc.double());
  const property = fc.property(
    fc.array(fc.record({ voltage: value, current: value }), { size: 'medium' }),
    (points) => {
      const curve = cleanCurve(points);
      if ('problem' in curve) return;
      expect([curve.voc, curve.isc, curve.vmp, curve.imp].every((key) => key > 0 && Number.isFinite(key))).toBe(true);
      for (const [index, point] of curve.points.slice(1).entries()) {
        expect(point.voltage).toBeGreaterThanOrEqual(curve.points[index].voltage);
        expect(point.current).toBeLessThanOrEqual(curve.points[index].current);
      }
    },
  );
  fc.assert(property, { seed: 3, numRuns: 1000 });
});
