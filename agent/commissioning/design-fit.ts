// Whether one poll of a string fits its `series` and `parallel`. The margins are wide: one sample of an uncalibrated
// string can show a miscount, but not a small loss.

import { amps, percent, volts } from '../../diagnosis/units.ts';
import type { Twin } from '../../models/physics/twin.ts';
import type { IvPoint } from '../../models/plant.ts';
import { type Finding, note, problem } from './finding.ts';

/** What is known of the conditions. The irradiance, where there is one, is bright enough to judge by. */
export interface Sky {
  irradiance: number | null;
  moduleTemp: number | null;
}

/** Without a sensor: a working module's temperature in °C, and the irradiance in W/m². */
const UNMEASURED = { cold: -10, usual: 40, hot: 70, dim: 100, bright: 1000 };
/** A healthy string's voltage over the twin's: cables and a cool sensor take more than tolerances add. */
const VOLTAGE_SHARE = { lowest: 0.92, usual: 0.985, highest: 1.05 };
/** The same for current, since a sensor and a string never see quite the same sky. */
const CURRENT_SHARE = { lowest: 0.8, highest: 1.2 };
/** An inverter that limits its power moves towards open circuit, where the current falls below this share. */
const LIMITED_CURRENT = 0.9;

/** The voltage of one healthy module, from its lowest at the point `from` to its highest at the point `to`. */
function moduleVolts(
  twin: Twin,
  sky: Sky,
  from: 'vmp' | 'voc',
  to: 'vmp' | 'voc',
): Record<keyof typeof VOLTAGE_SHARE, number> {
  const at = (point: 'vmp' | 'voc', irradiance: number, moduleTemp: number): number =>
    twin.expect({ irradiance: sky.irradiance ?? irradiance, moduleTemp: sky.moduleTemp ?? moduleTemp })[point] /
    twin.design.series;
  const { cold, usual, hot, dim, bright } = UNMEASURED;
  return {
    // Only bright light makes a module hot.
    lowest: VOLTAGE_SHARE.lowest * Math.min(at(from, dim, usual), at(from, bright, hot)),
    usual: VOLTAGE_SHARE.usual * at(from, bright, usual),
    highest: VOLTAGE_SHARE.highest * at(to, bright, cold),
  };
}

/** `from` and `to` are the points of its curve between which the string may be standing. */
export function seriesFindings(
  twin: Twin,
  voltage: number,
  sky: Sky,
  from: 'vmp' | 'voc',
  to: 'vmp' | 'voc',
): Finding[] {
  const { series } = twin.design;
  const { lowest, usual, highest } = moduleVolts(twin, sky, from, to);
  if (voltage >= series * lowest && voltage <= series * highest) return [];
  const fewest = Math.max(1, Math.ceil(voltage / highest));
  const most = Math.floor(voltage / lowest);
  const best = Math.max(1, Math.round(voltage / usual));
  const isRough = sky.moduleTemp === null && most > fewest;
  const range = isRough ? ` (${fewest} to ${most}, since the module temperature is not measured)` : '';
  const fit = best === series ? 'No whole number of these modules fits.' : `${best} modules would fit${range}.`;
  const otherCauses = voltage < series * lowest ? 'for shade and shorted modules' : 'the temperature sensor';
  const message =
    `${volts(voltage)} does not fit "series: ${series}", which should give ${volts(series * lowest)} to ` +
    `${volts(series * highest)} now. ${fit} If the count is right, check the input number, the module's values, ` +
    `and ${otherCauses}.`;
  return [{ ...problem('voltage_misfit', message), ...(best !== series && { fits: { series: best } }) }];
}

function parallelFindings(twin: Twin, current: number, sky: Sky, isLimited: boolean): Finding[] {
  const { parallel } = twin.design;
  const irradiance = sky.irradiance ?? UNMEASURED.bright;
  const { imp } = twin.expect({ irradiance, moduleTemp: sky.moduleTemp ?? UNMEASURED.usual });
  const share = current / imp;
  // Without a sensor, or under a limit, too little current proves nothing.
  const isLow = share < CURRENT_SHARE.lowest && sky.irradiance !== null && !isLimited;
  if (!isLow && share <= CURRENT_SHARE.highest) return [];
  const best = Math.round(parallel * share);
  const isWhole = best >= 1 && best !== parallel && Math.abs((parallel * share) / best - 1) < 1 - CURRENT_SHARE.lowest;
  const light = sky.irradiance === null ? 'in full sun' : `at ${Math.round(irradiance)} W/m²`;
  const fit = isWhole ? ` ${sky.irradiance === null ? 'At least ' : ''}${best} in parallel would fit.` : '';
  const otherCauses = isLow ? 'for shade, dirt and a blown fuse' : 'for shade or dirt on the sensor';
  const message =
    `${amps(current)} is ${percent(share)} of what "parallel: ${parallel}" should give ${light}, ${amps(imp)}.${fit} ` +
    `If the count is right, check the module's values, that the sensor faces as the modules do, and ${otherCauses}.`;
  return [{ ...problem('current_misfit', message), ...(isWhole && { fits: { parallel: best } }) }];
}

/** For a string that delivers power. */
export function loadedFindings(twin: Twin, { voltage, current }: IvPoint, sky: Sky, isThrottled: boolean): Finding[] {
  const { series } = twin.design;
  const isHigh = voltage > series * moduleVolts(twin, sky, 'vmp', 'vmp').highest;
  const full = twin.expect({ irradiance: sky.irradiance ?? UNMEASURED.bright, moduleTemp: UNMEASURED.usual }).imp;
  // Many inverters limit their power without saying so.
  const mayBeLimited = isThrottled || (isHigh && current < LIMITED_CURRENT * full);
  const ofSeries = seriesFindings(twin, voltage, sky, 'vmp', mayBeLimited ? 'voc' : 'vmp');
  const isLimited = mayBeLimited && (isThrottled || ofSeries.length === 0);
  const findings = [...ofSeries, ...parallelFindings(twin, current, sky, isLimited)];
  if (!isLimited) return findings;
  const sign = isThrottled ? 'is' : 'holds the string above its best voltage, so either "series" is too low or it is';
  return [...findings, note('limited', `The inverter ${sign} limiting its output. Check again when it is not.`)];
}
