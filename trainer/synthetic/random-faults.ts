import type { SampleClass } from '../../models/classes.ts';
import type { Fault } from '../../models/physics/faults.ts';
import type { Twin } from '../../models/physics/twin.ts';
import { bypassDiodesOf } from '../../models/plant.ts';
import type { Random } from '../random.ts';

export type SampleKind = 'curve' | 'reading';

/** Faults on the first `strings` of the parallel strings. */
export interface Damage {
  faults: Fault[];
  strings: number;
}

/** The least share of the voltage that a fault must take to stand clear of datasheet and sensor errors. */
const LEAST_VOLTAGE_LOSS = 0.07;

/** In clear weather, the irradiance in suns below which shadows are long. */
const LOW_SUN = 0.72;

/** The resistance that would take all of one string's Vmp at STC, in Ω. */
function stringLoad({ rated, design }: Twin): number {
  return (rated.vmp / rated.imp) * design.parallel;
}

/** What every real string has and none is blamed for: cable, a little leakage, and uneven cells and dirt. */
export function ordinaryWear(twin: Twin, random: Random): Fault[] {
  const { series } = twin.design;
  const load = stringLoad(twin);
  return [
    { kind: 'seriesResistance', resistance: load * Math.min(0.05, random.exponential(0.014)) },
    { kind: 'shuntResistance', modules: series, resistance: load / series / random.logUniform(1e-4, 0.012) },
    { kind: 'shade', modules: series * random.uniform(0, 0.7), light: 1 - Math.min(0.06, random.exponential(0.015)) },
  ];
}

/** The nearest whole number of substrings, and at least one, in modules. */
function wholeSubstrings({ design }: Twin, share: number): number {
  const diodes = bypassDiodesOf(design.module);
  return Math.max(1, Math.round(share * design.series * diodes)) / diodes;
}

function randomShort(twin: Twin, random: Random): Damage | null {
  const { series, parallel } = twin.design;
  const modules = wholeSubstrings(twin, random.chance(0.8) ? random.uniform(0.07, 0.45) : random.uniform(0.45, 1));
  if (modules < LEAST_VOLTAGE_LOSS * series || modules >= series) return null;
  return { faults: [{ kind: 'short', modules }], strings: random.chance(0.85) ? 1 : parallel };
}

function randomDegradation(twin: Twin, kind: SampleKind, suns: number, random: Random): Damage | null {
  const { series, parallel } = twin.design;
  const load = stringLoad(twin);
  if (kind === 'curve' && random.chance(0.15)) {
    // In a reading, a leak looks like less light.
    const resistance = load / series / (suns * random.uniform(0.2, 0.6));
    return { faults: [{ kind: 'shuntResistance', modules: series, resistance }], strings: parallel };
  }
  // A reading cannot tell resistance from a short, so it leans on how common each size is: a joint that takes a
  // quarter of the voltage sheds hundreds of watts, and soon burns open. A curve shows the difference at any size.
  const lossAtStc = kind === 'curve' ? random.logUniform(0.07, 1.2) : LEAST_VOLTAGE_LOSS + random.exponential(0.05);
  const loss = lossAtStc * suns;
  if (loss < LEAST_VOLTAGE_LOSS || loss > 0.6) return null;
  const strings = loss > 0.1 * parallel && random.chance(0.5) ? 1 : parallel;
  return { faults: [{ kind: 'seriesResistance', resistance: load * lossAtStc }], strings };
}

/** A low sun throws the next row's or a parapet's shadow on a few substrings, which are then bypassed. */
function edgeShadow(twin: Twin, random: Random): Fault {
  return {
    kind: 'shade',
    modules: wholeSubstrings(twin, random.logUniform(0.04, 0.17)),
    light: random.uniform(0.1, 0.6),
  };
}

function randomShading(twin: Twin, kind: SampleKind, suns: number, random: Random): Damage {
  const { parallel } = twin.design;
  const patch = (): Fault => ({
    kind: 'shade',
    modules: wholeSubstrings(twin, random.chance(0.5) ? random.logUniform(0.04, 0.5) : random.uniform(0.05, 0.95)),
    light: random.chance(0.85) ? random.uniform(0.1, 0.87) : random.logUniform(0.02, 0.2),
    cellShare: random.chance(0.6) ? 1 : random.logUniform(0.04, 1),
  });
  // What throws a large shadow also hides part of the sky from the modules beside it.
  const hiddenSky: Fault = { kind: 'soiling', light: kind === 'reading' ? random.uniform(0.75, 1) : 1 };
  const edge = kind === 'reading' && suns < LOW_SUN ? 0.6 : 0;
  switch (random.weighted({ edge, patch: 0.64, patches: 0.22, soiling: 0.07, snow: 0.07 })) {
    case 'edge':
      return { faults: [edgeShadow(twin, random)], strings: parallel };
    case 'patch':
      return { faults: [patch(), hiddenSky], strings: random.integer(1, parallel) };
    case 'patches': {
      const patches = Array.from({ length: random.integer(2, 4) }, patch);
      return { faults: [...patches, hiddenSky], strings: random.integer(1, parallel) };
    }
    case 'soiling':
      // Anything lighter cannot be told from a cloud that the sensor missed.
      return { faults: [{ kind: 'soiling', light: random.uniform(0.03, 0.62) }], strings: parallel };
    case 'snow': {
      const orientation = random.pick(['portrait', 'landscape'] as const);
      const [cover, light] = [random.uniform(0.05, 1), random.logUniform(0.03, 0.6)];
      return { faults: [{ kind: 'snow', cover, light, orientation }], strings: parallel };
    }
  }
}

function randomOpen({ design: { parallel } }: Twin, kind: SampleKind, random: Random): Damage | null {
  // In a reading, one lost string of several looks like shade. A wholly open string gives no curve.
  const strings = kind === 'reading' ? parallel : random.chance(0.85) ? 1 : random.integer(1, parallel);
  if (kind === 'curve' && (strings === parallel || strings < parallel / 4)) return null;
  return { faults: [{ kind: 'open' }], strings };
}

/** A fault of the given class, or null if the one drawn is too small to see, or impossible on this string. */
export function randomDamage(
  label: SampleClass,
  kind: SampleKind,
  twin: Twin,
  suns: number,
  random: Random,
): Damage | null {
  switch (label) {
    case 'normal':
      return { faults: [], strings: 0 };
    case 'open_circuit':
      return randomOpen(twin, kind, random);
    case 'short_circuit':
      return randomShort(twin, random);
    case 'degradation':
      return randomDegradation(twin, kind, suns, random);
    case 'shading':
      return randomShading(twin, kind, suns, random);
  }
}
