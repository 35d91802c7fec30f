import { describe, expect, test } from 'vitest';
import { curveOf, DATASHEET, keyPoints, MODULE, NOON } from '../module.fixture.ts';
import { interpolate } from '../numeric.ts';
import { solveCircuit } from './circuit.ts';
import { circuitOf, seriesString } from './faults.ts';
import { currentAt, voltageAt } from './single-diode.ts';
import { Twin } from './twin.ts';

const expected = new Twin({ module: DATASHEET, series: 10, parallel: 1 }).expect(NOON);
const single = (...faults) => curveOf(10, [faults]);
const currentOn = (curve, voltage) =>
  interpolate(
    curve.map((p) => p.voltage),
    curve.map((p) => p.current),
    voltage,
  );

describe('one string', () => {
  test('when healthy, follows the twin', () => {
    for (const { voltage, current } of single()) expect(current).toBeCloseTo(currentAt(expected.diode, voltage), 6);
    expect(keyPoints(single()).pmp / expected.pmp).toBeCloseTo(1, 4);
  });

  test.for([2, 1 / 3])('a short of %d modules takes their voltage and no current', (modules) => {
    const { voc, isc } = keyPoints(single({ kind: 'short', modules }));
    expect(voc / expected.voc).toBeCloseTo(1 - modules / 10, 6);
    expect(isc).toBeCloseTo(expected.isc, 6);
  });

  test('series resistance takes I·R', () => {
    for (const { voltage, current } of single({ kind: 'seriesResistance', resistance: 5 }).slice(1)) {
      expect(voltage).toBeCloseTo(voltageAt(expected.diode, current) - 5 * current, 6);
    }
  });

  test('shunt resistance takes V/R', () => {
    const curve = single({ kind: 'shuntResistance', modules: 10, resistance: 20 });
    const junctionVoltage = 100 + currentOn(curve, 100) * expected.diode.seriesResistance;
    expect(currentAt(expected.diode, 100) - currentOn(curve, 100)).toBeCloseTo(junctionVoltage / 200, 2);
  });

  test('shaded modules are bypassed at high current, and limit it at high voltage', () => {
    const curve = single({ kind: 'shade', modules: 3, light: 0.4 });
    expect(currentOn(curve, 0.85 * expected.voc) / expected.isc).toBeCloseTo(0.4, 1);
    // Seven lit modules, less nine diodes of 0.5 V.
    expect(currentOn(curve, 0.7 * voltageAt(expected.diode, 7) - 4.5)).toBeCloseTo(7, 2);
  });

  test('one covered cell costs its whole substring', () => {
    const { pmp, isc } = keyPoints(curveOf(1, [[{ kind: 'shade', modules: 1 / 3, light: 0.05, cellShare: 1 / 20 }]]));
    expect(pmp / (expected.pmp / 10)).toBeCloseTo(2 / 3, 1);
    expect(isc).toBeCloseTo(expected.isc, 1);
  });

  test('soiling is less light', () => {
    const dimmer = keyPoints(curveOf(10, [[]], { ...NOON, irradiance: 0.8 * NOON.irradiance }));
    expect(keyPoints(single({ kind: 'soiling', light: 0.8 })).pmp).toBeCloseTo(dimmer.pmp, 6);
  });

  test('snow on the lowest third costs a third in landscape, and nearly all in portrait', () => {
    const share = (orientation) =>
      keyPoints(single({ kind: 'snow', cover: 1 / 3, light: 0.05, orientation })).pmp / expected.pmp;
    expect(share('landscape')).toBeCloseTo(2 / 3, 1);
    expect(share('portrait')).toBeLessThan(0.07);
  });

  test.for([{ kind: 'open' }, { kind: 'short', modules: 10 }])('gives nothing with %o', (fault) => {
    expect(single(fault)).toEqual([{ voltage: 0, current: 0 }]);
  });
});

describe('parallel strings', () => {
  const shorted = [[{ kind: 'short', modules: 2 }], [], []];

  test('an open one takes its current and no voltage', () => {
    const { voc, isc } = keyPoints(curveOf(10, [[{ kind: 'open' }], [], []]));
    expect(isc / expected.isc).toBeCloseTo(2, 6);
    expect(voc).toBeCloseTo(expected.voc, 6);
  });

  test('without blocking diodes, Voc is where the short string swallows the current of the others', () => {
    const { voc } = keyPoints(curveOf(10, shorted));
    expect(voc / expected.voc).toBeLessThan(0.93);
    expect(2 * currentAt(expected.diode, voc) + currentAt(expected.diode, voc / 0.8)).toBeCloseTo(0, 1);
  });

  test('with blocking diodes, the short string drops out, and Voc loses only the diode', () => {
    const curve = curveOf(10, shorted, NOON, true);
    expect(keyPoints(curve).voc).toBeCloseTo(expected.voc - 0.7, 6);
    expect(currentOn(curve, 0.85 * expected.voc)).toBeCloseTo(
      2 * currentAt(expected.diode, 0.85 * expected.voc + 0.7),
      2,
    );
  });

  test('resistance in the shared lead carries the current of all', () => {
    const string = seriesString(MODULE, 10);
    const shared = solveCircuit(circuitOf(MODULE, [string, string], { seriesResistance: 2 }), NOON);
    const apart = curveOf(10, Array(2).fill([{ kind: 'seriesResistance', resistance: 4 }]));
    expect(keyPoints(shared).pmp / keyPoints(apart).pmp).toBeCloseTo(1, 3);
  });
});
