import { type SampleClass, UNKNOWN } from '../../models/classes.ts';
import { cleanCurve } from '../../models/inputs/clean-curve.ts';
import { curveMatrix } from '../../models/inputs/curve-matrix.ts';
import { curveFeatures, readingFeatures } from '../../models/inputs/features.ts';
import { sdgmBareInput, sdgmInput } from '../../models/inputs/sdgm-inputs.ts';
import { clamp } from '../../models/numeric.ts';
import { maximumPowerPoint, solveCircuit } from '../../models/physics/circuit.ts';
import { circuitOf, seriesString } from '../../models/physics/faults.ts';
import type { Expectation, Twin } from '../../models/physics/twin.ts';
import { type Conditions, type IvPoint, STC } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import { randomAir } from './air.ts';
import { inverterReading, sensedConditions, sweep } from './instruments.ts';
import { type Damage, ordinaryWear, randomDamage, type SampleKind } from './random-faults.ts';
import { randomPlant } from './random-plant.ts';

export interface SimulatedReading {
  label: SampleClass | typeof UNKNOWN;
  features: Float32Array;
}

export interface SimulatedCurve extends SimulatedReading {
  label: SampleClass;
  matrix: Float32Array;
}

/** Where a sample fits two classes, the commoner wins. Health and shade lead, so doubt does not blame hardware. */
const CLASS_SHARES: Record<SampleKind, Record<SampleClass, number>> = {
  curve: { normal: 0.37, open_circuit: 0.05, short_circuit: 0.14, degradation: 0.14, shading: 0.3 },
  reading: { normal: 0.36, open_circuit: 0.02, short_circuit: 0.14, degradation: 0.07, shading: 0.41 },
};

/** A fault that costs less of the power is left out: it would teach that healthy samples are faulty. */
const LEAST_POWER_LOSS: Record<SampleKind, number> = { curve: 0.025, reading: 0.07 };

/** The lowest and highest irradiance, in W/m². */
type Light = readonly [number, number];
const USUAL_LIGHT: Light = [40, 1200];
/** From dusk to the edge of a cloud: a model that flags what it never saw must have seen all daylight. */
export const ALL_DAYLIGHT: Light = [10, 1400];

function randomConditions(label: SampleClass, kind: SampleKind, light: Light, random: Random): Conditions {
  let irradiance = random.uniform(...light);
  if (kind === 'reading' && label === 'shading') {
    // Shadows are long when the sun is low. In a reading, that is all that tells a bypassed module from a shorted one.
    while (!random.chance(clamp((850 - irradiance) / 200, 0.08, 1))) irradiance = random.uniform(...light);
  }
  const moduleTemp = random.uniform(-15, 42) + (random.uniform(15, 35) * irradiance) / STC.irradiance;
  return { irradiance, moduleTemp };
}

interface Scene {
  twin: Twin;
  /** At the sensed conditions. */
  expected: Expectation;
  /** The true curve. */
  curve: IvPoint[];
}

/** A new plant and sky with a visible fault of the given class, or null where this draw has none. */
function randomScene(label: SampleClass, kind: SampleKind, light: Light, random: Random): Scene | null {
  const parallel = random.pick([1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3, 3, 4, random.integer(5, 12)]);
  const { module, blockingDiodes, twin } = randomPlant(random, parallel);
  const actual = randomConditions(label, kind, light, random);
  const damage = randomDamage(label, kind, twin, actual.irradiance / STC.irradiance, random);
  if (!damage) return null;

  const wear = ordinaryWear(twin, random);
  const sound = seriesString(module, twin.design.series, wear);
  const curveWith = ({ faults, strings }: Damage): IvPoint[] => {
    const damaged = seriesString(module, twin.design.series, [...wear, ...faults]);
    const all = Array.from({ length: parallel }, (_, index) => (index < strings ? damaged : sound));
    return solveCircuit(circuitOf(module, all, { blockingDiodes }), actual);
  };
  const curve = curveWith(damage);
  if (label !== 'normal') {
    const [faulty, healthy] = [curve, curveWith({ faults: [], strings: 0 })].map(maximumPowerPoint);
    const loss = 1 - (faulty.voltage * faulty.current) / (healthy.voltage * healthy.current);
    if (loss < LEAST_POWER_LOSS[kind]) return null;
  }
  return { twin, expected: twin.expect(sensedConditions(actual, kind, random)), curve };
}

function simulate<T>(
  kind: SampleKind,
  count: number,
  random: Random,
  measure: (scene: Scene, label: SampleClass) => T | null,
  light: Light = USUAL_LIGHT,
): T[] {
  return Array.from({ length: count }, () => {
    const label = random.weighted(CLASS_SHARES[kind]);
    for (;;) {
      const scene = randomScene(label, kind, light, random);
      const sample = scene && measure(scene, label);
      if (sample) return sample;
    }
  });
}

/** Labelled curves, each from a plant of its own, through the preprocessing that the agent uses. */
export function simulateCurves(count: number, random: Random): SimulatedCurve[] {
  return simulate('curve', count, random, ({ twin, expected, curve }, label) => {
    const clean = cleanCurve(sweep(curve, random));
    if ('problem' in clean) return null;
    return { label, matrix: curveMatrix(clean, twin, expected), features: curveFeatures(clean, twin, expected) };
  });
}

/** A point anywhere that a healthy string never works. Without these, a polynomial calls such empty regions healthy. */
function strayPoint({ vmp, imp }: Expectation, random: Random): IvPoint {
  for (;;) {
    const [voltage, current] = [Math.max(0, random.uniform(-0.05, 1.4)), Math.max(0, random.uniform(-0.05, 1.9))];
    if (Math.abs(voltage - 1) > 0.15 || current < 0.6) return { voltage: voltage * vmp, current: current * imp };
  }
}

const STRAY_SHARE = 0.04;

/** Labelled inverter readings, each from a plant of its own. A few are of no class, and are labelled `unknown`. */
export function simulateReadings(count: number, random: Random): SimulatedReading[] {
  return simulate('reading', count, random, ({ twin, expected, curve }, label): SimulatedReading => {
    const isStray = random.chance(STRAY_SHARE);
    const point = isStray ? strayPoint(expected, random) : inverterReading(curve, twin.rated, random);
    return { label: isStray ? UNKNOWN : label, features: readingFeatures(point, twin, expected) };
  });
}

export interface SimulatedSdgmInputs {
  label: SampleClass;
  sdgm: Float32Array;
  sdgmBare: Float32Array;
}

/** Labelled inverter readings as SDGM takes them. None is stray: such a point must stay unfamiliar. */
export function simulateSdgmInputs(count: number, random: Random): SimulatedSdgmInputs[] {
  const measure = ({ twin, expected, curve }: Scene, label: SampleClass): SimulatedSdgmInputs => {
    const point = inverterReading(curve, twin.rated, random);
    const air = randomAir(expected.conditions, random);
    return { label, sdgm: sdgmInput(point, expected, air), sdgmBare: sdgmBareInput(point, twin) };
  };
  return simulate('reading', count, random, measure, ALL_DAYLIGHT);
}
