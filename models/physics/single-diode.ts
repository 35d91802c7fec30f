import { bisect } from '../numeric.ts';
import type { IvPoint, KeyPoints } from '../plant.ts';

/** The five parameters of I = IL − I0·(e^((V + I·Rs)/a) − 1) − (V + I·Rs)/Rsh. Units: A, Ω, V. */
export interface Diode {
  photocurrent: number;
  saturationCurrent: number;
  seriesResistance: number;
  shuntResistance: number;
  /** a = ideality × cells in series × kT/q. */
  modifiedIdeality: number;
}

/** k/q in V/K, from the exact SI constants. */
const BOLTZMANN_OVER_CHARGE = 1.380649e-23 / 1.602176634e-19;

export function kelvin(celsius: number): number {
  return celsius + 273.15;
}

/** kT/q in volts. */
export function thermalVoltage(celsius: number): number {
  return BOLTZMANN_OVER_CHARGE * kelvin(celsius);
}

/**
 * Solves I0·e^(x/a) + conductance·x = source for the junction voltage x. The left side is convex and rising, so
 * Newton's method from an upper bound converges without overshoot or overflow.
 */
function junctionVoltage({ saturationCurrent, modifiedIdeality }: Diode, conductance: number, source: number): number {
  const diodeBound = source > saturationCurrent ? modifiedIdeality * Math.log(source / saturationCurrent) : 0;
  let voltage = Math.min(source / conductance, diodeBound);
  for (let iteration = 0; iteration < 100; iteration++) {
    const diodeCurrent = saturationCurrent * Math.exp(voltage / modifiedIdeality);
    const step = (diodeCurrent + conductance * voltage - source) / (diodeCurrent / modifiedIdeality + conductance);
    voltage -= step;
    // The error left is about step²/a, which is then below rounding.
    if (step < 1e-8 * modifiedIdeality) break;
  }
  return voltage;
}

function currentAtJunction(diode: Diode, junction: number): number {
  return (
    diode.photocurrent -
    diode.saturationCurrent * Math.expm1(junction / diode.modifiedIdeality) -
    junction / diode.shuntResistance
  );
}

export function voltageAt(diode: Diode, current: number): number {
  const source = diode.photocurrent + diode.saturationCurrent - current;
  return junctionVoltage(diode, 1 / diode.shuntResistance, source) - current * diode.seriesResistance;
}

export function currentAt(diode: Diode, voltage: number): number {
  if (diode.seriesResistance === 0) return currentAtJunction(diode, voltage);
  const conductance = 1 / diode.shuntResistance + 1 / diode.seriesResistance;
  const source = diode.photocurrent + diode.saturationCurrent + voltage / diode.seriesResistance;
  return currentAtJunction(diode, junctionVoltage(diode, conductance, source));
}

/** How far along the line from the origin to `point` the diode's curve lies: 1 for a point on the curve. */
export function reachToward(diode: Diode, { voltage, current }: IvPoint): number {
  const junction = voltage + current * diode.seriesResistance;
  if (junction === 0) return diode.photocurrent / current;
  const conductance = 1 / diode.shuntResistance + current / junction;
  return junctionVoltage(diode, conductance, diode.photocurrent + diode.saturationCurrent) / junction;
}

export function keyPointsOf(diode: Diode): KeyPoints {
  const { saturationCurrent, modifiedIdeality, seriesResistance, shuntResistance } = diode;
  const voc = voltageAt(diode, 0);
  // Current and voltage are both explicit in the junction voltage, so dP/dV = 0 is searched along it.
  const junction = bisect(0, voc, (candidate) => {
    const current = currentAtJunction(diode, candidate);
    const slope = (saturationCurrent / modifiedIdeality) * Math.exp(candidate / modifiedIdeality) + 1 / shuntResistance;
    return current * (1 + 2 * seriesResistance * slope) > candidate * slope;
  });
  const imp = currentAtJunction(diode, junction);
  const vmp = junction - imp * seriesResistance;
  return { voc, isc: currentAt(diode, 0), vmp, imp, pmp: vmp * imp };
}

/** The diode of `series` × `parallel` identical devices. Fractions give a part of one, such as a cell. */
export function scaleDiode(diode: Diode, series: number, parallel: number): Diode {
  return {
    photocurrent: diode.photocurrent * parallel,
    saturationCurrent: diode.saturationCurrent * parallel,
    seriesResistance: (diode.seriesResistance * series) / parallel,
    shuntResistance: (diode.shuntResistance * series) / parallel,
    modifiedIdeality: diode.modifiedIdeality * series,
  };
}
