// Strings built from a measured module's points by arithmetic alone, so that they share no code with the simulator.
import type { Site } from '../../agent/site/site.ts';
import type { Curve, IvPoint } from '../../firmware-bridge/samples.ts';
import { evenlySpaced, interpolate } from '../../models/numeric.ts';
import { Twin } from '../../models/physics/twin.ts';
import type { Random } from '../../trainer/random.ts';

export const COMPOSED_SERIES = 10;
export const COMPOSED_CLASSES = ['normal', 'short_circuit', 'degradation', 'shading'] as const;
/** The shipped bundle has no class for the last two. */
export type ComposedClass = (typeof COMPOSED_CLASSES)[number] | 'soiling' | 'leak';

/** Three bypass diodes, all conducting, in volts. */
const BYPASSED = -1.5;

/** A module's voltage at any current. */
function voltageFunction(points: IvPoint[]): (current: number) => number {
  const currents = points.map((point) => point.current).sort((a, b) => a - b);
  const voltages = points.map((point) => point.voltage).sort((a, b) => b - a);
  return (current) => (current > currents[currents.length - 1] ? BYPASSED : interpolate(currents, voltages, current));
}

export interface Damage {
  /** In modules. */
  shorted?: number;
  shaded?: number;
  /** The share of the light that the shaded ones keep. */
  light?: number;
  /** Of Vmp, in a resistance. */
  lostShare?: number;
  currentKept?: number;
  /** Of Imp, through a path across the whole string. */
  leakedShare?: number;
}

export function composeWith(module: Curve, series: number, damage: Damage, random: Random): Curve {
  const { shorted = 0, shaded = 0, light = 1, lostShare = 0, currentKept = 1, leakedShare = 0 } = damage;
  const voltageOf = voltageFunction(module.points);
  const isc = Math.max(...module.points.map((point) => point.current));
  const peak = module.points.reduce((a, b) => (a.voltage * a.current > b.voltage * b.current ? a : b));
  const resistance = (lostShare * series * peak.voltage) / peak.current;
  // Half the strings are sampled in even steps of current, which leaves the flat parts nearly bare.
  const measured = module.points.map((point) => point.current);
  const currents = random.chance(0.5) ? evenlySpaced(0, isc, 120) : [...measured, ...measured.map((at) => at * light)];
  const points = currents.map((current) => ({
    current: currentKept * current,
    voltage:
      (series - shorted - shaded) * voltageOf(current) + shaded * voltageOf(current / light) - current * resistance,
  }));
  const conductance = (leakedShare * peak.current) / (series * peak.voltage);
  const delivered = points.map(({ voltage, current }) => ({ voltage, current: current - conductance * voltage }));
  return {
    ...module,
    points: delivered.filter(({ voltage, current }) => voltage >= 0 && (current >= 0 || conductance === 0)),
  };
}

export function composeString(module: Curve, label: ComposedClass, random: Random): Curve {
  const damages: Record<ComposedClass, Damage> = {
    normal: {},
    short_circuit: { shorted: random.integer(1, 3) },
    degradation: { lostShare: random.uniform(0.1, 0.3) },
    shading: { shaded: random.integer(1, 5), light: random.uniform(0.2, 0.8) },
    leak: { leakedShare: random.uniform(0.08, 0.18) },
    soiling: { currentKept: random.uniform(0.6, 0.85) },
  };
  return { ...composeWith(module, COMPOSED_SERIES, damages[label], random), label };
}

/** A site of one module, with that many of them in its string. */
export function siteOfSeries(site: Site, series: number): Site {
  const [string] = site.strings.values();
  return { ...site, strings: new Map([[string.id, { ...string, twin: new Twin({ ...string.twin.design, series }) }]]) };
}
