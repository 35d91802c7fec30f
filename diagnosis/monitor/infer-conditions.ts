// Stands in for missing sensors: the best neighbours show the weather, and a string's past bounds its temperature.

import type { Reading } from '../../firmware-bridge/samples.ts';
import { median, quantile } from '../../models/numeric.ts';
import { HEATING, impliedConditions, possibleTemp } from '../../models/physics/implied-conditions.ts';
import type { Twin } from '../../models/physics/twin.ts';
import type { Conditions } from '../../models/plant.ts';
import { type Plant, twinOf } from '../../models/plant-description.ts';
import { HOUR, MINUTE } from '../../models/time.ts';
import { IRRADIANCE_LIMITS } from '../gate/limits.ts';
import type { InferredConditions, Observation } from '../observation.ts';
import { USUAL_VOLTAGE } from './calibration.ts';
import { Neighbours } from './neighbours.ts';

/** The air temperatures that a string's voltage has implied, in °C. */
export interface AirHistory {
  /** One an hour, oldest first. */
  hourly: number[];
  hour: number;
  /** A running mean over the last minutes. */
  recent: { time: number; air: number } | null;
}

export const blankAirHistory = (): AirHistory => ({ hourly: [], hour: 0, recent: null });

interface Witness extends Conditions {
  /** Over its rating. */
  power: number;
}

/** The conditions of the strings that give the most. Between equals, a shaded string has the lower current. */
function bestOf(witnesses: Witness[]): { count: number; best: Conditions | null } {
  const powers = witnesses.map(({ power }) => power);
  const top = powers.length > 3 ? quantile(powers, 0.75) : Math.max(...powers);
  const strong = witnesses
    .filter(({ power }) => power > 0 && power >= 0.95 * top)
    .sort((a, b) => b.irradiance - a.irradiance);
  const chosen = strong.length > 2 ? strong : strong.slice(0, 1);
  const middle = (key: keyof Conditions): number => median(chosen.map((witness) => witness[key]));
  return {
    count: witnesses.length,
    best: chosen.length > 0 ? { irradiance: middle('irradiance'), moduleTemp: middle('moduleTemp') } : null,
  };
}

function witnessOf(sample: Reading, twin: Twin): Witness | null {
  const { voltage, current } = sample;
  if (voltage === null || current === null) return null;
  const { vmp, imp, pmp } = twin.rated;
  // A meter's marker or a wrong site file must not become the measure of the others.
  if (voltage > 1.5 * vmp || current > 1.6 * imp) return null;
  if (voltage < 0.2 * vmp || current < 0.01 * imp) return { power: 0, irradiance: 0, moduleTemp: 0 };
  const point = { voltage: voltage / USUAL_VOLTAGE, current };
  return { power: (voltage * current) / pmp, ...impliedConditions(twin, point, ['vmp', 'imp'], sample) };
}

/** In K. A lone string is suspected when it implies air this much warmer than minutes ago, or than its warmest hour. */
const LEAP = { sinceRecent: 28, sinceWarmest: 25, withNoPast: 25 };
/** In °C. */
const WARM_AIR = 40;
const HOURS_KEPT = 100;
const LEAST_HOURS = 6;

/** The temperature to hold a lone string to, where its own voltage implies one that cannot be. */
function suspectedTemp({ irradiance, moduleTemp }: Conditions, time: number, history: AirHistory): number | null {
  const { hourly, recent } = history;
  const air = moduleTemp - HEATING * irradiance;
  const isRecent = recent !== null && Math.abs(time - recent.time) < 20 * MINUTE;
  let held: number | null = null;
  const warmest = hourly.length >= LEAST_HOURS ? Math.max(...hourly) : null;
  // An inverter that leaves its limit lowers the voltage too, but only to where it has been before.
  const isUnheardOf = warmest === null ? air > WARM_AIR : air > warmest + LEAP.sinceWarmest / 2;
  if (isRecent && isUnheardOf && air > recent.air + LEAP.sinceRecent) {
    held = recent.air;
    recent.time = time;
  } else if (warmest !== null && air > warmest + LEAP.sinceWarmest) held = quantile(hourly, 0.75);
  if (held !== null) return held + HEATING * irradiance;
  const hottest = possibleTemp(moduleTemp, irradiance);
  if (moduleTemp > hottest + LEAP.withNoPast) return hottest;
  history.recent = { time, air: isRecent ? recent.air + 0.2 * (air - recent.air) : air };
  if (history.hour !== Math.floor(time / HOUR)) {
    history.hour = Math.floor(time / HOUR);
    history.hourly = [...hourly.slice(1 - HOURS_KEPT), Math.round(history.recent.air)];
  }
  return null;
}

function fromItself(sample: Reading, own: Conditions, history: AirHistory): InferredConditions | undefined {
  const { irradiance, moduleTemp, time } = sample;
  const suspected =
    moduleTemp === null && own.irradiance >= IRRADIANCE_LIMITS.sure ? suspectedTemp(own, time, history) : null;
  // With neither sensor, any loss of current passes for cloud, so a plausible voltage proves no health.
  if (suspected === null && irradiance === null && moduleTemp === null) return undefined;
  return {
    basis: 'history',
    irradiance: own.irradiance,
    moduleTemp: moduleTemp ?? suspected ?? possibleTemp(own.moduleTemp, own.irradiance),
  };
}

/** Gives a function that adds inferred conditions to the readings of one moment that lack a sensor. */
export function conditionsInferrer(
  site: Plant,
  historyOf: (string: string) => AirHistory,
): (moment: Observation[]) => Observation[] {
  const neighbours = new Neighbours(site, bestOf);
  const lacksSensor = ({ sample }: Observation): boolean =>
    sample.kind === 'reading' && (sample.irradiance === null || sample.moduleTemp === null);
  return (moment) => {
    const witnesses = moment.map((observation) => {
      if (!lacksSensor(observation)) return null;
      const { sample, inverterState } = observation;
      const witness =
        (inverterState ?? 'running') === 'running' ? witnessOf(sample as Reading, twinOf(site, sample.string)) : null;
      neighbours.note(sample.string, sample.time, witness);
      return witness;
    });
    return moment.map((observation, index) => {
      const own = witnesses[index];
      if (!own) return observation;
      const sample = observation.sample as Reading;
      const { count, best } = neighbours.around(sample.string, sample.time);
      if (!best) {
        // Nothing works. Only a measured irradiance can show that something should.
        const { irradiance, ambientTemp } = sample;
        if (irradiance === null) return observation;
        return {
          ...observation,
          inferred: { basis: 'history', irradiance, moduleTemp: (ambientTemp ?? 15) + HEATING * irradiance },
        };
      }
      if (count === 1) return { ...observation, inferred: fromItself(sample, own, historyOf(sample.string)) };
      const irradiance = sample.irradiance ?? best.irradiance;
      const moduleTemp = sample.moduleTemp ?? possibleTemp(best.moduleTemp, irradiance);
      return { inferred: { basis: 'neighbours', irradiance, moduleTemp }, ...observation };
    });
  };
}
