// Strings built from a measured module's points by arithmetic alone, so that they share no code with the simulator.
import type { Curve, IvPoint } from '../../firmware-bridge/samples.ts';
import { evenlySpaced, interpolate } from '../../models/numeric.ts';
import type { Random } from '../../trainer/random.ts';

export const COMPOSED_SERIES = 10;
export const COMPOSED_CLASSES = ['normal', 'short_circuit', 'degradation', 'shading'] as const;

/** Three bypass diodes, all conducting, in volts. */
const BYPASSED = -1.5;

/** A module's voltage at any current. */
function voltageFunction(points: IvPoint[]): (current: number) => number {
  const currents = points.map((point) => point.current).sort((a, b) => a - b);
  const voltages = points.map((point) => point.voltage).sort((a, b) => b - a);
  return (current) => (current > currents[currents.length - 1] ? BYPASSED : interpolate(currents, voltages, current));
}

/** 10 to 30 % of modules shorted; 10 to 30 % of Vmp lost in resistance; 10 to 50 % of modules at 20 to 80 % light. */
export function composeString(module: Curve, label: (typeof COMPOSED_CLASSES)[number], random: Random): Curve {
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
  return { ...module, label, points: points.filter((point) => point.voltage >= 0) };
}
