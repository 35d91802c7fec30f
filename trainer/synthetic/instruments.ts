import { clamp, evenlySpaced, interpolate } from '../../models/numeric.ts';
import { maximumPowerPoint } from '../../models/physics/circuit.ts';
import { type Conditions, type IvPoint, type KeyPoints, STC } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import type { SampleKind } from './random-faults.ts';

/** What the weather sensors say of the true conditions. */
export function sensedConditions(actual: Conditions, kind: SampleKind, random: Random): Conditions {
  // A sweep takes an instant, and under broken cloud the sensor's value may be of another sky.
  const otherSky = random.chance(kind === 'curve' ? 0.25 : 0.1);
  const lightPerSensed = otherSky
    ? clamp(Math.exp(random.normal(0.04, 0.2)), kind === 'curve' ? 0.66 : 0.85, 1.7)
    : random.normal(1, 0.04);
  // The back of a module is cooler than its cells, and one probe stands for the whole string.
  const cellsAboveSensor = (random.uniform(0, 3) * actual.irradiance) / STC.irradiance;
  return {
    irradiance: actual.irradiance / lightPerSensed,
    moduleTemp: actual.moduleTemp - cellsAboveSensor + random.normal(0, random.chance(0.1) ? 5 : 2),
  };
}

/** A tracer's points on a true curve: stepped in voltage, current or both, noisy, and often short of the axes. */
export function sweep(curve: IvPoint[], random: Random): IvPoint[] {
  const [isc, voc] = [curve[0].current, curve[curve.length - 1].voltage];
  const voltageWeight = random.pick([0.999, 0.999, 0.5, 0.5, 0.001]);
  const [voltages, currents] = [curve.map((point) => point.voltage), curve.map((point) => point.current)];
  const progress = curve.map((p) => (voltageWeight * p.voltage) / voc + (1 - voltageWeight) * (1 - p.current / isc));
  const start = random.chance(0.5) ? 0 : random.uniform(0, 0.12 * voltageWeight + 0.01);
  const end = random.chance(0.7) ? 1 : 1 - random.uniform(0, 0.015);
  const [voltageNoise, currentNoise] = [voc * random.logUniform(1e-4, 3e-3), isc * random.logUniform(1e-4, 6e-3)];
  const lightDrift = random.normal(0, random.chance(0.15) ? 0.02 : 0.004);
  return evenlySpaced(start, end, Math.round(random.logUniform(35, 250))).map((at) => ({
    voltage: interpolate(progress, voltages, at) + random.normal(0, voltageNoise),
    current: interpolate(progress, currents, at) * (1 + lightDrift * at) + random.normal(0, currentNoise),
  }));
}

/** What an inverter reports: it hunts around the maximum, and its DC meters have gain and offset errors. */
export function inverterReading(curve: IvPoint[], rated: KeyPoints, random: Random): IvPoint {
  const held = maximumPowerPoint(curve).voltage * random.normal(1, 0.01);
  const current = interpolate(
    curve.map((point) => point.voltage),
    curve.map((point) => point.current),
    held,
  );
  return {
    voltage: Math.abs(held * random.normal(1, 0.005) + random.normal(0, 0.003 * rated.vmp)),
    current: Math.abs(current * random.normal(1, 0.015) + random.normal(0, 0.003 * rated.imp)),
  };
}
