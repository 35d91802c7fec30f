// The fits use one diode for a string. Here the days come from the circuit model, which solves substrings and bypass diodes.
import { describe, expect, test } from 'vitest';
import { PLAIN_MODULE } from '../../trainer/plants/plain-design.ts';
import { DAY_FEATURE_NAMES, dayFeatures } from '../inputs/day-features.ts';
import { interpolate } from '../numeric.ts';
import { maximumPowerPoint, solveCircuit } from './circuit.ts';
import { misfitsOf } from './day-fits.ts';
import { circuitOf, seriesString } from './faults.ts';
import { Gauge, mildConditions } from './gauge.ts';
import { fitModule } from './module.ts';
import { Twin } from './twin.ts';

const SERIES = 20;
const module = fitModule(PLAIN_MODULE);
const twinOf = (parallel) => new Twin({ module: PLAIN_MODULE, series: SERIES, parallel });
const HOURS = [7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
const sunAt = (hour) => ((hour + 0.5 - 12) * Math.PI) / 12;
const healthy = seriesString(module, SERIES);
const curveOf = (strings, light, options) => solveCircuit(circuitOf(module, strings, options), mildConditions(light));
const currentOn = (curve, at) =>
  interpolate(
    curve.map(({ voltage }) => voltage),
    curve.map(({ current }) => current),
    at,
  );

/** A clear day with a fault in one of an input's strings. With mates, the gaps are to them. */
function dayWith(faults, { parallel = 1, mates = 0 } = {}) {
  const sound = (count) => Array(count).fill(healthy);
  const own = [seriesString(module, SERIES, faults), ...sound(parallel - 1)];
  const hours = HOURS.map((hour) => {
    const light = Math.cos(sunAt(hour));
    const point = maximumPowerPoint(curveOf([...own, ...sound(mates * parallel)], light));
    const whole = curveOf(sound(parallel), light);
    const [best, mate] = [maximumPowerPoint(whole), currentOn(whole, point.voltage)];
    const current = Math.log(mates > 0 ? (point.current - mates * mate) / mate : point.current / best.current);
    return { hour, light, sunshine: 1, current, voltage: mates > 0 ? 0 : Math.log(point.voltage / best.voltage) };
  });
  return { twin: twinOf(parallel), hours, noon: 12, mates, isAgainstMates: mates > 0, currentNoise: 0 };
}

function expectBest(day, name) {
  const misfits = misfitsOf(day);
  expect(Object.keys(misfits).sort((a, b) => misfits[a] - misfits[b])[0], JSON.stringify(misfits)).toBe(name);
  expect(misfits[name]).toBeLessThan(0.2);
}

describe.for([
  ['on its own tracker', {}],
  ['beside three mates on one voltage', { mates: 3 }],
  ['in one of two parallel strings', { parallel: 2 }],
])('%s', ([, layout]) => {
  test.for([
    ['short', { kind: 'short', modules: 2 }],
    ['resistance', { kind: 'seriesResistance', resistance: 8 }],
    ['dimming', { kind: 'soiling', light: 0.85 }],
  ])('the fit of %s explains that fault best', ([name, fault]) => {
    expectBest(dayWith([fault], layout), name);
  });
});

test.for([0, 3])('an open string of two fits as open beside %i mates, and dirt does not', (mates) => {
  const [open, dirty] = [{ kind: 'open' }, { kind: 'soiling', light: 0.6 }].map((fault) =>
    misfitsOf(dayWith([fault], { parallel: 2, mates })),
  );
  // Dimming by half is the same curve, so only a size that is no whole string tells the two apart.
  expect(open.open).toBeLessThan(0.02);
  expect(dirty.open).toBeGreaterThan(0.5);
});

test.for([-40, 0, 30])('a row that is stuck at %i° fits as turned', (degrees) => {
  const radians = Math.PI / 180;
  const lightAt = (hour, rotation) => 0.12 + 0.88 * Math.max(0, Math.cos(sunAt(hour) - rotation));
  const hours = HOURS.map((hour) => {
    const light = lightAt(hour, Math.max(-55 * radians, Math.min(55 * radians, sunAt(hour))));
    const [stuck, turning] = [lightAt(hour, degrees * radians), light].map((one) =>
      maximumPowerPoint(curveOf([healthy], one)),
    );
    return { hour, light, sunshine: 1, current: Math.log(stuck.current / turning.current), voltage: 0 };
  });
  expectBest({ ...dayWith([]), hours }, 'turned');
});

test('the features say whether voltage or current is missing', () => {
  const featuresOf = (faults) => {
    const values = dayFeatures(dayWith(faults), { fullness: 0.6, pull: null });
    expect([...values].filter(Number.isFinite)).toHaveLength(DAY_FEATURE_NAMES.length);
    return Object.fromEntries(DAY_FEATURE_NAMES.map((name, index) => [name, values[index]]));
  };
  const [short, dirty, none] = [[{ kind: 'short', modules: 2 }], [{ kind: 'soiling', light: 0.9 }], []].map(featuresOf);
  expect(Math.exp(short.size)).toBeCloseTo(0.1, 2);
  expect(short.voltageShare).toBeCloseTo(1, 1);
  expect(dirty.voltageShare).toBeCloseTo(0, 1);
  expect(Math.exp(none.size)).toBeLessThan(0.01);
});

test.for([0.1, 0.4, 1])("in %f suns, the gauge's tables give the circuit's power within 2 %", (light) => {
  const { voltage, current } = maximumPowerPoint(curveOf([healthy], light));
  expect(Math.abs(new Gauge(twinOf(1)).powerIn(light) / (voltage * current) - 1)).toBeLessThan(0.02);
});
