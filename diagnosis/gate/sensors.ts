// Decides which sensors to believe. A reading is then judged as if the others had never been fitted.
import { median, quantile } from '../../models/numeric.ts';
import { HEATING, possibleTemp } from '../../models/physics/implied-conditions.ts';
import { STC } from '../../models/plant.ts';
import { isDarkSensor, isPossibleLight, isPossibleTemp } from './gate.ts';
import { GATE, IRRADIANCE_LIMITS, USUAL_VOLTAGE } from './limits.ts';
import { isWorking, type Member, voltsPerKelvin } from './member.ts';

/** The highest value, or in a crowd one near it. */
export function bestOf(values: number[]): number {
  return values.length >= GATE.witness.crowd ? quantile(values, GATE.witness.best) : Math.max(0, ...values);
}

/** In W/m²: the least light in which the strings could give their currents. */
export function lightShownBy(members: Member[]): number {
  const shares = members.flatMap(({ load, twin: { rated } }) => (load > 0 ? (load * rated.imp) / rated.isc : []));
  return STC.irradiance * bestOf(shares);
}

function lightDoubt({ irradiance, recent }: Member, shown: number): string | null {
  if (irradiance === null) return null;
  if (!isPossibleLight(irradiance)) return 'which is not possible';
  if (isDarkSensor(irradiance, shown)) return 'while the strings work';
  return recent.stillLight.isFrozen ? 'and stands still while the current changes' : null;
}

export function checkLight(member: Member, shown: number): void {
  member.recent.noteSensors(member.reading, shown, isWorking(member));
  const doubt = lightDoubt(member, shown);
  if (!doubt) return;
  member.doubts += ` The irradiance sensor reads ${Math.round(member.irradiance as number)} W/m² ${doubt}: check it.`;
  member.irradiance = null;
}

/** Holds a string's voltage against its probe. */
export function measureWarmth(member: Member): void {
  const { point, twin, irradiance, moduleTemp, load } = member;
  if (moduleTemp === null || !isPossibleTemp(moduleTemp)) return;
  const light = irradiance ?? STC.irradiance * load;
  if (light < IRRADIANCE_LIMITS.night) return;
  const expected = twin.expect({ irradiance: light, moduleTemp });
  if (irradiance !== null) member.expected = expected;
  if (!point || member.isThrottled || light < IRRADIANCE_LIMITS.judged) return;
  if (Math.abs(point.current / expected.imp - 1) >= GATE.tracking) return;
  member.warmth = (point.voltage / USUAL_VOLTAGE - expected.vmp) / voltsPerKelvin(twin);
}

/** In K: the warmth that next to all strings reach, and the median. A fault only ever adds to a string's. */
export interface Warmths {
  count: number;
  least: number;
  usual: number;
}

export function warmthsOf(members: Member[]): Warmths | null {
  const warmths = members.flatMap(({ warmth }) => warmth ?? []);
  if (warmths.length === 0) return null;
  const spared = warmths.length >= GATE.witness.crowd ? GATE.probe.exceptions : 0;
  return { count: warmths.length, least: quantile(warmths, spared), usual: median(warmths) };
}

function probeDoubt({ moduleTemp, reading, recent }: Member, light: number, warmths: Warmths | null): string | null {
  if (moduleTemp === null) return null;
  if (!isPossibleTemp(moduleTemp)) return 'which is not possible';
  if (light < IRRADIANCE_LIMITS.night) return null;
  const { probe } = GATE;
  const air = reading.ambientTemp !== null && isPossibleTemp(reading.ambientTemp) ? reading.ambientTemp : null;
  if (moduleTemp < probe.coldest) return 'which is too cold for daylight';
  // Where the strings' voltage agrees with the probe, it is the air's sensor that is wrong.
  const isUnderAir = air !== null && moduleTemp < air - probe.belowAir;
  if (isUnderAir && (!warmths || warmths.least > probe.disagrees)) return `in air of ${Math.round(air)} °C`;
  if (!warmths) return null;

  const { count, least, usual } = warmths;
  const isStuck = moduleTemp === 0 || (recent.stillProbe.isFrozen && recent.stillProbe.range > probe.lightRange);
  if (isStuck && (least > probe.disagrees || usual < -probe.disagrees)) return 'and seems to be stuck';
  if (least > probe.disagrees) {
    // A loss that no temperature explains is the strings' own.
    if (possibleTemp(moduleTemp + least, light) < moduleTemp + least) return null;
    const isAsAir = air !== null && light > probe.fullSun && moduleTemp - air < probe.leastHeating * HEATING * light;
    if (isAsAir) return 'no warmer than the air, in full sun';
    return count > 1 ? `while every string's voltage says ${Math.round(moduleTemp + least)} °C or more` : null;
  }
  if (usual > -probe.tooHot) return null;
  if (moduleTemp > possibleTemp(moduleTemp, light)) return 'which is too hot for this light';
  const impliedAir = moduleTemp + usual - HEATING * light;
  const isBelievable = impliedAir > (air === null ? probe.coldestAir : air - probe.belowAir);
  return count > 1 && isBelievable && reading.irradiance !== null
    ? `while the strings' voltage says ${Math.round(moduleTemp + usual)} °C`
    : null;
}

export function checkProbe(member: Member, shown: number, warmths: Warmths | null): void {
  const doubt = probeDoubt(member, member.irradiance ?? shown, warmths);
  if (!doubt) return;
  member.doubts += ` The temperature probe reads ${Math.round(member.moduleTemp as number)} °C ${doubt}: check that it is still on its module.`;
  member.moduleTemp = null;
  member.expected = null;
}
