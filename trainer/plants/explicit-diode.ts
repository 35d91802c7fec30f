import type { Diode } from '../../models/physics/single-diode.ts';

/** Below this, ω(z) is e^z to eight digits. */
const EXPONENTIAL_BELOW = -18;

/** Wright's ω, which solves ω + ln ω = z: a first guess, and one step of Fritsch, Shafer and Crowley (1973). */
function omega(z: number): number {
  if (z < EXPONENTIAL_BELOW) return Math.exp(z);
  let guess: number;
  if (z > 1) guess = z - Math.log(z) * (1 - 1 / (z + 1));
  else {
    const power = Math.exp(z);
    guess = (power * (1 + 0.2 * power)) / (1 + 1.17 * power);
  }
  const residual = z - guess - Math.log(guess);
  const scale = 2 * (1 + guess) * (1 + guess + (2 * residual) / 3);
  return guess * (1 + ((residual / (1 + guess)) * (scale - residual)) / (scale - 2 * residual));
}

/**
 * The single-diode equation in closed form (Jain and Kapoor, 2004), for a diode that is asked many times. It trades
 * the last digits of models/physics/single-diode.ts for speed. The series resistance must be above zero.
 */
export class ExplicitDiode {
  readonly diode: Diode;
  private readonly source: number;
  /** Of the series and shunt resistances in parallel, in Ω. */
  private readonly both: number;
  private readonly logForCurrent: number;
  private readonly logForVoltage: number;

  constructor(diode: Diode) {
    const { photocurrent, saturationCurrent, seriesResistance, shuntResistance, modifiedIdeality } = diode;
    this.diode = diode;
    this.source = photocurrent + saturationCurrent;
    this.both = 1 / (1 / seriesResistance + 1 / shuntResistance);
    this.logForCurrent = Math.log((saturationCurrent * this.both) / modifiedIdeality);
    this.logForVoltage = Math.log((saturationCurrent * shuntResistance) / modifiedIdeality);
  }

  currentAt(voltage: number): number {
    const { seriesResistance, modifiedIdeality } = this.diode;
    const unclamped = (this.source + voltage / seriesResistance) * this.both;
    const junction = unclamped - modifiedIdeality * omega(this.logForCurrent + unclamped / modifiedIdeality);
    return (junction - voltage) / seriesResistance;
  }

  voltageAt(current: number): number {
    const { seriesResistance, shuntResistance, modifiedIdeality } = this.diode;
    const unclamped = (this.source - current) * shuntResistance;
    const junction = unclamped - modifiedIdeality * omega(this.logForVoltage + unclamped / modifiedIdeality);
    return junction - current * seriesResistance;
  }

  /** −dV/dI at a point of the curve, in Ω. */
  slopeAt(voltage: number, current: number): number {
    const { modifiedIdeality, shuntResistance, seriesResistance } = this.diode;
    const leak = (voltage + current * seriesResistance) / shuntResistance;
    return seriesResistance + 1 / (Math.max(0, this.source - current - leak) / modifiedIdeality + 1 / shuntResistance);
  }
}
