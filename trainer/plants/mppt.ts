import { bisect, clamp, evenlySpaced, indexOfLargest } from '../../models/numeric.ts';
import { HOUR } from '../../models/time.ts';
import type { Random } from '../random.ts';
import type { InverterDesign } from './design.ts';
import { type Branch, currentOf, type FieldString } from './field-string.ts';
import { Wander } from './noise.ts';

const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** Enough to place a peak within about 0.1 % of Voc, from the whole window and from two steps of a scan. */
const PEAK_STEPS = { window: 8, scan: 5 };
const SCAN_POINTS = 14;
/** Strings whose Voc is below this share of the highest may give a peak of their own. */
const LIKE_VOC = 0.9;
/** The chance that a reading finds a scanning tracker on the highest peak, and not waiting for its next scan. */
const SCANNED = 0.8;
/** The chance that a reading finds the tracker far off its peak, in good light and in the weakest. */
const ASTRAY = { bright: 0.004, dim: 0.12 };

/** Golden-section search, ended by a parabola. `inner` is the golden point on the side of `near`, which is either end. */
function peakBetween(low: number, high: number, powerAt: (voltage: number) => number, steps: number): number {
  const pointAt = (voltage: number): { voltage: number; power: number } => ({ voltage, power: powerAt(voltage) });
  let near = { voltage: low, power: Number.NaN };
  let far = { voltage: high, power: Number.NaN };
  let inner = pointAt(high - GOLDEN * (high - low));
  for (let step = 0; step < steps; step++) {
    const probe = pointAt(near.voltage + GOLDEN * (far.voltage - near.voltage));
    if (probe.power > inner.power) {
      near = inner;
      inner = probe;
    } else {
      far = near;
      near = probe;
    }
  }
  const [toNear, toFar] = [near.voltage - inner.voltage, far.voltage - inner.voltage];
  const [nearTerm, farTerm] = [toNear * (inner.power - far.power), toFar * (inner.power - near.power)];
  // An end that was never moved has no power, and the peak then lies against it.
  return inner.voltage + ((toNear * nearTerm - toFar * farTerm) / (2 * (nearTerm - farTerm)) || 0);
}

/** The voltage of most power from `lowest` up. Given `climbFrom`, it is the peak that lies uphill from there. */
export function bestVoltage(branches: Branch[], lowest: number, climbFrom: number | null): number {
  const highest = Math.max(...branches.map(({ curve }) => curve.voc));
  if (highest <= lowest) return highest;
  const powerAt = (voltage: number): number => voltage * currentOf(branches, voltage);
  if (branches.every(({ curve }) => !curve.isStepped && curve.voc > LIKE_VOC * highest)) {
    return peakBetween(lowest, highest, powerAt, PEAK_STEPS.window);
  }
  const voltages = evenlySpaced(lowest, highest, SCAN_POINTS);
  const powers = voltages.map(powerAt);
  const last = SCAN_POINTS - 1;
  let at = indexOfLargest(powers);
  if (climbFrom !== null) {
    at = clamp(Math.round((last * (climbFrom - lowest)) / (highest - lowest)), 0, last);
    while (at < last && powers[at + 1] > powers[at]) at++;
    while (at > 0 && powers[at - 1] >= powers[at]) at--;
  }
  return peakBetween(voltages[Math.max(0, at - 1)], voltages[Math.min(last, at + 1)], powerAt, PEAK_STEPS.scan);
}

/** One maximum-power tracker, and the strings that share its voltage. */
export class Mppt {
  readonly strings: FieldString[];
  /** Where it would hold the strings if nothing limited it, as of the last `track`. */
  held = 0;
  /** At the peak that it aims for, in W. */
  peakPower = 0;
  private branches: Branch[] = [];
  private open: number | null = null;
  private peak = Number.POSITIVE_INFINITY;
  private readonly design: InverterDesign;
  private readonly random: Random;
  private readonly wander: Wander;
  /** The bottom of its voltage window. */
  private readonly lowest: number;

  constructor(strings: FieldString[], design: InverterDesign, lowestShare: number, random: Random) {
    [this.strings, this.design, this.random] = [strings, design, random];
    this.wander = new Wander(random, HOUR);
    this.lowest = lowestShare * Math.min(...strings.map(({ layout, datasheet }) => layout.series * datasheet.vmp));
  }

  /** `dimness` runs from 0 in good light to 1 in none. The peak is flat there, so a tracker strays further. */
  track(dimness: number, elapsed: number): void {
    const { random, design, lowest } = this;
    const scans = random.chance(SCANNED) && design.scans;
    const [isAstray, detour] = [random.chance(ASTRAY.bright + ASTRAY.dim * dimness), random.uniform(-0.22, 0.08)];
    const error = random.normal(0, design.dither * (1 + 1.5 * dimness)) + design.wander * this.wander.advance(elapsed);
    this.branches = this.strings.flatMap(({ branches }) => branches);
    this.open = null;
    if (this.branches.length === 0) {
      [this.held, this.peakPower] = [0, 0];
      return;
    }
    this.peak = bestVoltage(this.branches, lowest, scans ? null : this.peak);
    this.peakPower = this.peak * currentOf(this.branches, this.peak);
    this.held = Math.max(lowest, this.peak * (1 + error + (isAstray ? detour : 0)));
    if (this.branches.some(({ curve }) => curve.voc < this.held)) this.held = Math.min(this.held, this.openVoltage());
  }

  park(): void {
    this.held = Math.min(this.held, this.lowest);
  }

  /** After a stop it comes down from open circuit. */
  stop(): void {
    this.peak = Number.POSITIVE_INFINITY;
  }

  /** Where no current leaves. Without blocking diodes, the stronger strings then feed the weaker. */
  openVoltage(): number {
    if (this.branches.length === 0) return 0;
    if (this.open === null) {
      const vocs = this.branches.map(({ curve }) => curve.voc);
      const [low, high] = [Math.min(...vocs), Math.max(...vocs)];
      this.open = low === high ? high : bisect(low, high, (voltage) => currentOf(this.branches, voltage) > 0, 12);
    }
    return this.open;
  }

  /** `retreat` runs from 0, where it tracks, to 1, at open circuit. */
  voltageAt(retreat: number): number {
    return retreat === 0 ? this.held : this.held + (this.openVoltage() - this.held) * retreat;
  }

  powerAt(retreat: number): number {
    const voltage = this.voltageAt(retreat);
    return voltage * currentOf(this.branches, voltage);
  }
}
