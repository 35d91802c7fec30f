// Stands in for missing sensors: the best neighbours show the weather, and a lone string shows its own.
import { median } from '../../models/numeric.ts';
import { HEATING, impliedConditions, possibleTemp } from '../../models/physics/implied-conditions.ts';
import type { Conditions } from '../../models/plant.ts';
import type { InferredConditions } from '../observation.ts';
import { GATE, IRRADIANCE_LIMITS, TEMP_LIMITS, USUAL_VOLTAGE } from './limits.ts';
import { type AirHistory, tempHeldByPast, tempHeldToday } from './lone-string.ts';
import type { Member } from './member.ts';
import { bestOf } from './sensors.ts';

export const lacksSensor = ({ irradiance, moduleTemp }: Member): boolean => irradiance === null || moduleTemp === null;

export function witnessOf(member: Member): Member['witness'] {
  const { point, twin, load } = member;
  if (!point) return null;
  if (load === 0) return { power: 0, irradiance: 0, moduleTemp: 0 };
  const { voltage, current } = point;
  const implied = impliedConditions(twin, { voltage: voltage / USUAL_VOLTAGE, current }, ['vmp', 'imp'], member);
  return { power: (voltage * current) / twin.rated.pmp, ...implied };
}

export interface Testimony {
  count: number;
  /** The conditions of the strings that give the most. Null where none works. */
  best: Conditions | null;
}

export function testimonyOf(members: Member[]): Testimony {
  const witnesses = members.flatMap(({ witness }) => witness ?? []);
  const top = bestOf(witnesses.map(({ power }) => power));
  // Between equals, a shaded string has the lower current.
  const strong = witnesses
    .filter(({ power }) => power > 0 && power >= GATE.witness.strong * top)
    .sort((a, b) => b.irradiance - a.irradiance);
  const chosen = strong.length >= GATE.witness.forMedian ? strong : strong.slice(0, 1);
  const middle = (key: keyof Conditions): number => median(chosen.map((witness) => witness[key]));
  return {
    count: witnesses.length,
    best: chosen.length > 0 ? { irradiance: middle('irradiance'), moduleTemp: middle('moduleTemp') } : null,
  };
}

function fromItself(sensed: Member, own: Conditions): InferredConditions {
  const { reading, recent } = sensed;
  const { irradiance } = own;
  if (sensed.moduleTemp !== null) return { basis: 'history', irradiance, moduleTemp: sensed.moduleTemp };
  const held = irradiance >= IRRADIANCE_LIMITS.sure ? tempHeldToday(own, reading.time, recent) : null;
  if (held !== null) return { basis: 'history', irradiance, moduleTemp: held };
  const moduleTemp = possibleTemp(own.moduleTemp, irradiance);
  const isCircular = sensed.irradiance === null && moduleTemp === own.moduleTemp;
  return { basis: 'history', irradiance, moduleTemp, isOwnTemp: true, isCircular };
}

/** From today's readings alone. */
export function inferConditions(member: Member, { count, best }: Testimony): InferredConditions | undefined {
  const { witness, irradiance, moduleTemp, reading } = member;
  if (!best || !witness) {
    // Only a measured irradiance can show that something should work.
    if (irradiance === null) return undefined;
    const air = reading.ambientTemp ?? TEMP_LIMITS.usualAir;
    return { basis: 'history', irradiance, moduleTemp: possibleTemp(air + HEATING * irradiance, irradiance) };
  }
  if (count === 1) return fromItself(member, witness);
  const light = irradiance ?? best.irradiance;
  return { basis: 'neighbours', irradiance: light, moduleTemp: moduleTemp ?? possibleTemp(best.moduleTemp, light) };
}

/** Other conditions, where earlier days refute the temperature that a lone string implies. */
export function conditionsByPast(
  { inferred, witness, reading }: Member,
  history: AirHistory,
): InferredConditions | null {
  if (!inferred?.isOwnTemp || !witness || witness.irradiance < IRRADIANCE_LIMITS.sure) return null;
  const moduleTemp = tempHeldByPast(witness, reading.time, history);
  return moduleTemp === null ? null : { basis: 'history', irradiance: inferred.irradiance, moduleTemp };
}
