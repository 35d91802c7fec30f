import type { SampleClass } from '../../models/classes.ts';
import { cleanCurve } from '../../models/inputs/clean-curve.ts';
import { curveMatrix } from '../../models/inputs/curve-matrix.ts';
import { curveFeatures, readingFeatures } from '../../models/inputs/features.ts';
import { clamp } from '../../models/numeric.ts';
import { maximumPowerPoint, solveCircuit } from '../../models/physics/circuit.ts';
import { circuitOf, seriesString } from '../../models/physics/faults.ts';
import type { Expectation, Twin } from '../../models/physics/twin.ts';
import { type Conditions, type IvPoint, STC } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import { inverterReading, sensedConditions, sweep } from './instruments.ts';
import { type Damage, ordinaryWear, randomDamage, type SampleKind } from './random-faults.ts';
import { randomPlant } from './random-plant.ts';

export interface SimulatedReading {
  label: SampleClass;
  features: Float32Array;
}

export interface SimulatedCurve extends SimulatedReading {
  matrix: Float32Array;
}

/** Where a sample fits two classes, the commoner wins. Health and shade lead, so doubt does not blame hardware. */
const CLASS_SHARES: Record<SampleKind, Record<SampleClass, number>> = {
  curve: { normal: 0.37, open_circuit: 0.05, short_circuit: 0.14, degradation: 0.14, shading: 0.3 },
  reading: { normal: 0.42, open_circuit: 0.02, short_circuit: 0.1, degradation: 0.08, shading: 0.38 },
};

/** A fault that costs less of the power is left out: it would teach that healthy samples are faulty. */
const LEAST_POWER_LOSS: Record<SampleKind, number> = { curve: 0.025, reading: 0.07 };

function randomConditions(label: SampleClass, kind: SampleKind, random: Random): Conditions {
  let irradiance = random.uniform(40, 1200);
  if (kind === 'reading' && label === 'shading') {
    // Shadows are long when the sun is low. In a reading, that is all that tells a bypassed module from a shorted one.
    while (!random.chance(clamp((850 - irradiance) / 200, 0.08, 1))) irradiance = random.uniform(40, 1200);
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
function randomScene(label: SampleClass, kind: SampleKind, random: Random): Scene | null {
  const parallel = random.pick([1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3, 3, 4, random.integer(5, 12)]);
  const { module, blockingDiodes, twin } = randomPlant(random, parallel);
  const actual = randomConditions(label, kind, random);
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
  measure: (scene: Scene) => T | null,
): (T & { label: SampleClass })[] {
  return Array.from({ length: count }, () => {
    const label = random.weighted(CLASS_SHARES[kind]);
    for (;;) {
      const scene = randomScene(label, kind, random);
      const inputs = scene && measure(scene);
      if (inputs) return { ...inputs, label };
    }
  });
}

/** Labelled curves, each from a plant of its own, through the preprocessing that the agent uses. */
export function simulateCurves(count: number, random: Random): SimulatedCurve[] {
  return simulate('curve', count, random, ({ twin, expected, curve }) => {
    const clean = cleanCurve(sweep(curve, random));
    if ('problem' in clean) return null;
    return { matrix: curveMatrix(clean, twin, expected), features: curveFeatures(clean, twin, expected) };
  });
}

/** Labelled inverter readings, each from a plant of its own. */
export function simulateReadings(count: number, random: Random): SimulatedReading[] {
  return simulate('reading', count, random, ({ twin, expected, curve }) => ({
    features: readingFeatures(inverterReading(curve, twin.rated, random), twin, expected),
  }));
}
