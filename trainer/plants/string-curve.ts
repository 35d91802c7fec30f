// A string's curve with two levels of light: the circuit of models/physics/circuit.ts, solved at one voltage.
import { type Diode, scaleDiode } from '../../models/physics/single-diode.ts';
import { ExplicitDiode } from './explicit-diode.ts';

/** Forward drops in volts: a Schottky bypass diode, and a silicon blocking diode. */
const BYPASS_DROP = 0.5;
const BLOCKING_DROP = 0.7;
/** Of the voltage before the last step, as a share of the modified ideality. That step about squares it. */
const TOLERANCE = 0.01;
/** The share of a wholly shaded string that is counted as lit, since a diode of no cells has no curve. */
const SLIVER = 1e-5;
const MOST_STEPS = 30;

export interface Shadow {
  /** The share of the string's substrings that it touches, and of the cells in each. */
  share: number;
  cells: number;
  /** The share of the light that is left in it. */
  light: number;
}

export interface StringState {
  /** One substring in full light. */
  substring: Diode;
  /** Those that are not shorted. */
  substrings: number;
  shadow: Shadow | null;
  /** Of cables and connectors, in Ω. */
  resistance: number;
  blockingDiode: boolean;
}

export interface StringCurve {
  voc: number;
  /** Whether bypass diodes may give it a second peak of power. */
  isStepped: boolean;
  /** Negative above `voc`, unless a diode blocks it. */
  currentAt(voltage: number): number;
}

/**
 * The current of two diodes in series, or `least` if that is more. Their voltage is concave in the current, so
 * Newton's method converges from any start.
 */
function currentThrough(lit: ExplicitDiode, dim: ExplicitDiode, voltage: number, least: number): number {
  let current = Math.max(least, dim.diode.photocurrent);
  for (let step = 0; step < MOST_STEPS; step++) {
    const litVoltage = lit.voltageAt(current);
    const dimVoltage = dim.voltageAt(current);
    const excess = litVoltage + dimVoltage - voltage;
    if (excess < 0 && current <= least) break;
    current += excess / (lit.slopeAt(litVoltage, current) + dim.slopeAt(dimVoltage, current));
    if (Math.abs(excess) < TOLERANCE * (lit.diode.modifiedIdeality + dim.diode.modifiedIdeality)) break;
  }
  return Math.max(least, current);
}

export function curveOf({ substring, substrings, shadow, resistance, blockingDiode }: StringState): StringCurve {
  const [drop, least] = blockingDiode ? [BLOCKING_DROP, 0] : [0, Number.NEGATIVE_INFINITY];
  const litPart = (count: number): ExplicitDiode => {
    const diode = scaleDiode(substring, count, 1);
    diode.seriesResistance += resistance;
    return new ExplicitDiode(diode);
  };
  const touched = shadow ? Math.round(shadow.share * substrings) : 0;
  if (!shadow || touched === 0) {
    const diode = litPart(substrings);
    return {
      voc: Math.max(0, diode.voltageAt(0) - drop),
      isStepped: false,
      currentAt: (voltage) => Math.max(least, diode.currentAt(voltage + drop)),
    };
  }
  const dimmed = Math.min(touched * shadow.cells, substrings * (1 - SLIVER));
  const shaded = scaleDiode(substring, dimmed, 1);
  shaded.photocurrent *= shadow.light;
  shaded.shuntResistance /= shadow.light;
  const [lit, dim] = [litPart(substrings - dimmed), new ExplicitDiode(shaded)];
  const untouched = touched < substrings ? litPart(substrings - touched) : null;
  return {
    voc: Math.max(0, lit.voltageAt(0) + dim.voltageAt(0) - drop),
    isStepped: untouched !== null,
    currentAt(voltage) {
      // The current takes the better way: through the shaded cells, or around them.
      const around = untouched ? untouched.currentAt(voltage + drop + touched * BYPASS_DROP) : least;
      return currentThrough(lit, dim, voltage + drop, Math.max(least, around));
    },
  };
}
