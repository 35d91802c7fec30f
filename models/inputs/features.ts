import { interpolate } from '../numeric.ts';
import type { Expectation, Twin } from '../physics/twin.ts';
import { fillFactor, type IvPoint, STC } from '../plant.ts';
import type { CleanCurve } from './clean-curve.ts';

/** The ten features of MLRf, in order. docs/methods.md defines each. */
export const FEATURE_NAMES = [
  'dcOutput',
  'voc',
  'isc',
  'vmp',
  'imp',
  'fillFactor',
  'moduleTemp',
  'irradiance',
  'gamma',
  'pmp',
] as const;

type Features = Record<(typeof FEATURE_NAMES)[number], number>;

/** Adds the features that curves and readings share, from the point of greatest power. */
function withCommonFeatures(
  own: Pick<Features, 'dcOutput' | 'voc' | 'isc' | 'fillFactor' | 'pmp'>,
  { voltage, current }: IvPoint,
  twin: Twin,
  expected: Expectation,
): Float32Array {
  const suns = expected.conditions.irradiance / STC.irradiance;
  const features: Features = {
    vmp: voltage / expected.vmp,
    imp: current / expected.imp,
    moduleTemp: expected.conditions.moduleTemp / 100,
    irradiance: suns,
    gamma: (voltage * current) / suns / twin.rated.pmp,
    ...own,
  };
  return Float32Array.from(FEATURE_NAMES.map((name) => features[name]));
}

export function curveFeatures(curve: CleanCurve, twin: Twin, expected: Expectation): Float32Array {
  const voltages = curve.points.map((point) => point.voltage);
  const currents = curve.points.map((point) => point.current);
  const own = {
    // The output at the voltage where a healthy string would be held.
    dcOutput: interpolate(voltages, currents, expected.vmp) / expected.imp,
    voc: curve.voc / expected.voc,
    isc: curve.isc / expected.isc,
    fillFactor: fillFactor(curve) / fillFactor(expected),
    pmp: curve.pmp / expected.pmp,
  };
  return withCommonFeatures(own, { voltage: curve.vmp, current: curve.imp }, twin, expected);
}

/** An inverter cannot measure Voc, Isc or the true maximum, so those three are the twin's. */
export function readingFeatures(point: IvPoint, twin: Twin, expected: Expectation): Float32Array {
  const power = point.voltage * point.current;
  const own = {
    dcOutput: power / expected.pmp,
    voc: expected.voc / expected.vmp,
    isc: expected.isc / expected.imp,
    fillFactor: power / (expected.voc * expected.isc),
    pmp: expected.pmp / twin.rated.pmp,
  };
  return withCommonFeatures(own, point, twin, expected);
}
