import { expect, test } from 'vitest';
import { maximumPowerPoint, solveCircuit } from '../../models/physics/circuit.ts';
import { fitModule, moduleDiodeAt } from '../../models/physics/module.ts';
import { currentAt, keyPointsOf, scaleDiode } from '../../models/physics/single-diode.ts';
import { bypassDiodesOf } from '../../models/plant.ts';
import { Random } from '../random.ts';
import { randomRatings } from '../synthetic/random-plant.ts';
import { currentOf } from './field-string.ts';
import { bestVoltage } from './mppt.ts';
import { curveOf } from './string-curve.ts';

/** Up to four shaded, shorted or resistive strings on one voltage, for the fast path and for the circuit solver. */
function randomBus(random) {
  const module = fitModule(randomRatings(random));
  const conditions = { irradiance: random.logUniform(30, 1100), moduleTemp: random.uniform(-10, 70) };
  const perModule = bypassDiodesOf(module.datasheet);
  const substring = scaleDiode(moduleDiodeAt(module, conditions), 1 / perModule, 1);
  const [whole, blockingDiode] = [perModule * random.integer(4, 28), random.chance(0.4)];
  const [branches, strings] = [[], []];
  for (let left = random.integer(1, 4); left > 0; left--) {
    const substrings = whole - random.pick([0, 0, random.integer(1, whole / 4)]);
    const touched = random.pick([0, substrings, random.integer(1, substrings), random.integer(1, substrings)]);
    const [cells, light] = [random.pick([1, random.uniform(0.1, 1)]), random.logUniform(0.004, 1)];
    const resistance = random.logUniform(0.1, 15);
    const shadow = { share: touched / substrings, cells, light };
    branches.push({ copies: 1, curve: curveOf({ substring, substrings, shadow, resistance, blockingDiode }) });
    const shaded = [
      { share: cells, light },
      { share: 1 - cells, light: 1 },
    ].filter(({ share }) => share > 0);
    const groups = [
      { count: touched, cells: shaded },
      { count: substrings - touched, cells: [{ share: 1, light: 1 }] },
    ];
    strings.push({ substrings: groups, seriesResistance: resistance, open: false });
  }
  const points = solveCircuit({ module, strings, blockingDiodes: blockingDiode, seriesResistance: 0 }, conditions);
  return { branches, points, photocurrent: substring.photocurrent * branches.length };
}

const random = new Random(1);
const buses = Array.from({ length: 150 }, () => randomBus(random));

test('the fast curve is the circuit solver’s, within 0.5 % of the photocurrent', () => {
  for (const { branches, points, photocurrent } of buses) {
    const errors = points.map(({ voltage, current }) => Math.abs(currentOf(branches, voltage) - current));
    expect(Math.max(...errors) / photocurrent).toBeLessThan(0.005);
  }
});

test('a scan finds the highest peak, or one nearly as high', () => {
  const shares = buses.map(({ branches, points }) => {
    const lowest = 0.3 * points.at(-1).voltage;
    const best = maximumPowerPoint(points.filter(({ voltage }) => voltage >= lowest));
    const voltage = bestVoltage(branches, lowest, null);
    return (voltage * currentOf(branches, voltage)) / (best.voltage * best.current);
  });
  expect(Math.min(...shares)).toBeGreaterThan(0.95);
  expect(shares.filter((share) => share > 0.998).length).toBeGreaterThan(0.95 * buses.length);
});

test('in even light, the curve and its peak are those of the exact single-diode model', () => {
  const draws = new Random(2);
  for (let trial = 0; trial < 300; trial++) {
    const conditions = { irradiance: draws.logUniform(5, 1200), moduleTemp: draws.uniform(-20, 75) };
    const substring = moduleDiodeAt(fitModule(randomRatings(draws)), conditions);
    const curve = curveOf({ substring, substrings: 20, shadow: null, resistance: 0.5, blockingDiode: false });
    const exact = scaleDiode(substring, 20, 1);
    exact.seriesResistance += 0.5;
    const { voc, vmp, isc } = keyPointsOf(exact);
    const voltage = draws.uniform(0, 1.1 * voc);
    expect(Math.abs(curve.currentAt(voltage) - currentAt(exact, voltage)) / isc).toBeLessThan(1e-4);
    expect(curve.voc / voc).toBeCloseTo(1, 4);
    expect(Math.abs(bestVoltage([{ curve, copies: 1 }], 0.3 * vmp, null) - vmp) / voc).toBeLessThan(0.001);
  }
});
