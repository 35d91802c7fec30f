// Rules decide only whether a sample can be judged, and name a dead string. Every other class comes from the models.
import type { InverterState } from '../../firmware-bridge/device.ts';
import type { Reading, Sample } from '../../firmware-bridge/samples.ts';
import type { BadSweep, CleanCurve } from '../../models/inputs/clean-curve.ts';
import { quantile } from '../../models/numeric.ts';
import type { Expectation, Twin } from '../../models/physics/twin.ts';
import { type Conditions, type IvPoint, STC } from '../../models/plant.ts';
import { amps, percent, volts } from '../units.ts';
import { type Conclusion, notJudged } from '../verdict.ts';

/** In W/m². Below `judged`, sensors' offsets and the sky's unevenness are as large as the faults. */
export const IRRADIANCE_LIMITS = { lowest: -50, night: 10, shapeJudged: 100, judged: 200, highest: 1800 };
const MODULE_TEMP_LIMITS = { lowest: -55, highest: 105 };

/** The conditions that the twin can work from, or why there are none. */
export function conditionsOf({ irradiance, moduleTemp }: Pick<Sample, keyof Conditions>): Conditions | Conclusion {
  if (irradiance === null)
    return notJudged('no_data', 'there is no irradiance, and neither a neighbour nor its own past shows a fault');
  if (irradiance < IRRADIANCE_LIMITS.lowest || irradiance > IRRADIANCE_LIMITS.highest) {
    return notJudged(
      'sensor_fault',
      `an irradiance of ${Math.round(irradiance)} W/m² is not possible. Check the sensor`,
    );
  }
  if (irradiance < IRRADIANCE_LIMITS.night) return notJudged('night', 'there is no light to judge by');
  if (moduleTemp === null)
    return notJudged('no_data', 'there is no module temperature, so nothing says what to expect');
  if (moduleTemp < MODULE_TEMP_LIMITS.lowest || moduleTemp > MODULE_TEMP_LIMITS.highest) {
    return notJudged('sensor_fault', `a module at ${Math.round(moduleTemp)} °C is not possible. Check the probe`);
  }
  return { irradiance, moduleTemp };
}

export function gateLight({ irradiance }: Conditions, limit: 'judged' | 'shapeJudged' = 'judged'): Conclusion | null {
  const judged = IRRADIANCE_LIMITS[limit];
  if (irradiance >= judged) return null;
  return notJudged('low_light', `${Math.floor(irradiance)} W/m² is below the ${judged} W/m² needed to judge a string`);
}

/** A covered or disconnected sensor would otherwise pass for night. */
export function gateDarkSensor({ irradiance, current }: Reading, { rated }: Twin): Conclusion | null {
  if (irradiance === null || current === null || irradiance >= IRRADIANCE_LIMITS.judged) return null;
  if (current < rated.isc * (0.2 + (1.7 * Math.max(0, irradiance)) / STC.irradiance)) return null;
  const detail = `the string gives ${amps(current)} while its sensor reads ${Math.round(irradiance)} W/m²`;
  return notJudged('sensor_fault', `${detail}. Check the sensor for cover and a loose wire`);
}

export function gateInverter(state: InverterState | null | undefined): Conclusion | null {
  if (!state || state === 'running') return null;
  if (state === 'throttled') return notJudged('curtailed', 'the inverter is limiting its output');
  return notJudged('inverter_off', `it reports the state "${state}", and is not tracking the string`);
}

/** No fault makes a string give more than its twin, so the site file or a sensor is wrong. */
function gateExcess(voltage: number, voltageLimit: number, current: number, expected: Expectation): Conclusion | null {
  if (voltage > voltageLimit) {
    const detail = `${volts(voltage)} is more than this string can give (its Voc should be ${volts(expected.voc)})`;
    return notJudged('sensor_fault', `${detail}. Check "series" in the site file, and the temperature probe`);
  }
  if (current > 1.7 * expected.isc) {
    const detail = `${amps(current)} is more than this light can give (Isc should be ${amps(expected.isc)})`;
    return notJudged('sensor_fault', `${detail}. Check for shade on the sensor, and "parallel" in the site file`);
  }
  return null;
}

/** Under this share of the expected current, a string gives nothing. A meter's offset is about 0.05 A. */
const DEAD = 0.03;
/** Below this, in W/m², inverters may still be starting, and the current is too near the meter's offset. */
export const SURE_LIGHT = 300;
/** Up to this module temperature, in °C, snow may lie on the modules while the sensor is clear. */
export const SNOW_TEMP = 3;

function deadString(evidence: string, alsoCheck: string, { conditions }: Expectation): Conclusion {
  if (conditions.irradiance < SURE_LIGHT) {
    return notJudged('low_light', `the string gives nothing, but it takes ${SURE_LIGHT} W/m² to be sure of a break`);
  }
  const reason = `${evidence} at ${Math.round(conditions.irradiance)} W/m²: the circuit is open. Check ${alsoCheck}.`;
  return { verdict: 'open_circuit', cause: null, confidence: 1, reason };
}

export function gateReading({ voltage, current }: IvPoint, expected: Expectation): Conclusion | null {
  if (voltage < -0.05 * expected.voc || current < -0.1 * expected.isc) {
    const detail = `${volts(voltage)} at ${amps(current)} is backwards`;
    return notJudged('sensor_fault', `${detail}. Check the polarity of the string and of its meter`);
  }
  // Under load a string stays well below its Voc.
  const voltageLimit = expected.voc * (current > 0.5 * expected.imp ? 1.03 : 1.15);
  const excess = gateExcess(voltage, voltageLimit, current, expected);
  if (excess || current > DEAD * expected.imp + 0.02) return excess;

  const checks = "the string's fuse, isolator and connectors";
  if (voltage < 0.1 * expected.voc) return deadString('No voltage and no current', checks, expected);
  if (voltage > 1.06 * expected.vmp) {
    return notJudged(
      'inverter_off',
      `the string stands at ${volts(voltage)}, near open circuit, and nothing draws on it`,
    );
  }
  // On a shared bus the other strings hold the voltage of one whose fuse has blown. Deep shade leaves some current.
  const heldByOthers = voltage > 0.88 * expected.vmp && current < 0.005 * expected.imp;
  if (!heldByOthers || expected.conditions.moduleTemp <= SNOW_TEMP) return null;
  return deadString(`No current at a working voltage of ${volts(voltage)}`, checks, expected);
}

/** Null while the sweep shows current, or where snow may be why it does not. */
function gateDeadSweep(top: IvPoint, expected: Expectation): Conclusion | null {
  const mayBeSnow = expected.conditions.moduleTemp <= SNOW_TEMP && top.voltage > 0.1 * expected.voc;
  if (top.current > 0.01 * expected.isc || mayBeSnow) return null;
  return deadString('The sweep drew no current', "the tracer's leads, then the fuse and connectors", expected);
}

/** Points that make no curve come from an open string or from a failed sweep. */
export function gateBadSweep(points: IvPoint[], { problem }: BadSweep, expected: Expectation | null): Conclusion {
  const top = (key: keyof IvPoint): number =>
    quantile(
      points.map((point) => Math.abs(point[key])),
      0.9,
    );
  const dead =
    expected && points.length > 1 && gateDeadSweep({ voltage: top('voltage'), current: top('current') }, expected);
  return dead || notJudged('bad_sweep', `${problem}. Check the tracer's leads, and sweep again`);
}

/** A sweep may stray this far from a falling curve, and the irradiance may move this far while it runs. */
const STEADY = { curve: 0.04, irradiance: 0.1 };

export function gateCurve(curve: CleanCurve, expected: Expectation, irradianceChange = 0): Conclusion | null {
  const dead = gateDeadSweep({ voltage: curve.voc, current: curve.isc }, expected);
  if (dead) return dead;
  if (irradianceChange > STEADY.irradiance) {
    return notJudged('unsteady', `the irradiance moved by ${percent(irradianceChange)} during the sweep`);
  }
  if (curve.unsteadiness > STEADY.curve) {
    return notJudged('unsteady', 'the current rises along the curve, so the light or a contact changed in the sweep');
  }
  return gateExcess(curve.voc, 1.15 * expected.voc, curve.isc, expected);
}
