// Strings built from a measured module's points by arithmetic alone, so that they share no code with the simulator.
import type { Curve, IvPoint } from '../../firmware-bridge/samples.ts';
import { evenlySpaced, interpolate } from '../../models/numeric.ts';
import type { Random } from '../../trainer/random.ts';

export const COMPOSED_SERIES = 10;
export const COMPOSED_CLASSES = ['normal', 'short_circuit', 'degradation', 'shading'] as const;
/** Faults that the shipped bundle has no class for. */
export const NEW_CLASSES = ['soiling', 'shunt'] as const;
export type ComposedClass = (typeof COMPOSED_CLASSES)[number] | (typeof NEW_CLASSES)[number];

/** Three bypass diodes, all conducting, in volts. */
const BYPASSED = -1.5;

/** A module's voltage at any current. */
function voltageFunction(points: IvPoint[]): (current: number) => number {
  const currents = points.map((point) => point.current).sort((a, b) => a - b);
  const voltages = points.map((point) => point.voltage).sort((a, b) => b - a);
  return (current) => (current > currents[currents.length - 1] ? BYPASSED : interpolate(currents, voltages, current));
}

/**
 * 10 to 30 % of modules shorted; 10 to 30 % of Vmp lost in resistance; 10 to 50 % of modules at 20 to 80 % light;
 * 15 to 40 % of the current lost to soiling; 10 to 30 % of Imp lost in a shunt.
 */
export function composeString(module: Curve, label: ComposedClass, random: Random): Curve {
  const voltageOf = voltageFunction(module.points);
  const isc = Math.max(...module.points.map((point) => point.current));
  const peak = module.points.reduce((a, b) => (a.voltage * a.current > b.voltage * b.current ? a : b));
  const shorted = label === 'short_circuit' ? random.integer(1, 3) : 0;
  const shaded = label === 'shading' ? random.integer(1, 5) : 0;
  const light = random.uniform(0.2, 0.8);
  const lostShare = label === 'degradation' ? random.uniform(0.1, 0.3) : 0;
  const resistance = (lostShare * COMPOSED_SERIES * peak.voltage) / peak.current;
  // Half the strings are sampled in even steps of current, which leaves the flat parts nearly bare.
  const measured = module.points.map((point) => point.current);
  const currents = random.chance(0.5) ? evenlySpaced(0, isc, 120) : [...measured, ...measured.map((at) => at * light)];
  const points = currents.map((current) => ({
    current,
    voltage:
      (COMPOSED_SERIES - shorted - shaded) * voltageOf(current) +
      shaded * voltageOf(current / light) -
      current * resistance,
  }));
  const currentKept = label === 'soiling' ? random.uniform(0.6, 0.85) : 1;
  const leakedShare = label === 'shunt' ? random.uniform(0.1, 0.3) : 0;
  const conductance = (leakedShare * peak.current) / (COMPOSED_SERIES * peak.voltage);
  const delivered = points
    .map(({ voltage, current }) => ({ voltage, current: currentKept * current - conductance * voltage }))
    .filter(({ voltage, current }) => voltage >= 0 && (current >= 0 || conductance === 0));
  return { ...module, label, points: delivered };
}
