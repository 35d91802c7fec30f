// What each slot says of whether a string gives nothing when it should work.
import { median } from '../../../models/numeric.ts';
import { STC } from '../../../models/plant.ts';
import { COLD } from '../../days/limits.ts';
import { isAlike, SENSOR } from '../../days/neighbours.ts';
import { type Quarter, SLOTS_A_DAY, SLOTS_AN_HOUR } from '../../days/quarters.ts';
import { isBelieved } from '../../days/sensor-trust.ts';
import type { DaySheet, StringSheet } from '../../days/sheet.ts';
import type { DayView, StringView } from '../../days/view.ts';
import { SLOT } from '../../slots/slot.ts';
import { ON_BUS, STOP, type STOP_WEIGHTS } from './limits.ts';

/** How a string gives nothing. */
export type StopKind = 'silent' | 'standing' | 'no_voltage' | 'on_bus' | 'reversed';

export interface DeadSign {
  is: 'dead';
  kind: StopKind;
  /** `shade` is a string on a shared voltage at an hour when it is not known to work. That and `lowSun` begin no stop. */
  doubt: keyof typeof STOP_WEIGHTS;
  /** Of the slot. */
  share: number;
  /** Null where nothing measured it. */
  light: number | null;
  /** Whether the trouble is this string's alone, as far as can be seen. */
  isAlone: boolean;
}

export type StopSign = { start: number; time: number; voltage: number | null } & (DeadSign | { is: 'working' });

const works = (quarter: Quarter | null): boolean =>
  quarter !== null && quarter.idleShare < STOP.droppedShare && (quarter.light ?? 0) > STOP.deadLight;

function lightOf(strings: StringSheet[], slot: number): number | null {
  const lights = strings.flatMap(({ quarters }) => (works(quarters[slot]) ? (quarters[slot]?.light as number) : []));
  return lights.length > 0 ? median(lights) : null;
}

/** By slot: the light of the strings that work. */
export function siteLightOf({ strings }: DaySheet): (number | null)[] {
  return Array.from({ length: SLOTS_A_DAY }, (_, slot) => lightOf(strings, slot));
}

function usuallyWorks({ baseline, string, sheet }: StringView, hour: number, light: number): boolean {
  const { mates } = sheet.strings[string];
  const gaps = baseline.slice(-ON_BUS.pastDays).flatMap(({ strings }) => {
    const lights = mates.flatMap((mate) => strings[mate].own.light[hour] ?? []);
    const own = strings[string].own.light[hour];
    const theirs = Math.max(...lights);
    return own !== null && theirs >= Math.log(ON_BUS.pastLight * light) ? own - theirs : [];
  });
  return gaps.length >= ON_BUS.leastPastDays && Math.min(...gaps) >= Math.log(ON_BUS.workingShare);
}

/** The light on the string, from like strings, or else from any string or its sensor. */
function witnessedLight(view: StringView, like: StringSheet[], site: number | null, slot: number): number | null {
  const { irradiance, quarters } = view.sheet.strings[view.string];
  const byLike = lightOf(like, slot);
  if (byLike !== null) return byLike;
  const sensed = isBelieved(irradiance) ? (quarters[slot]?.irradiance ?? null) : null;
  if (sensed === null && site === null) return null;
  // Another plane may have the sun while this one has not.
  const clear = Math.exp(view.envelope[Math.floor(slot / SLOTS_AN_HOUR)] ?? Number.POSITIVE_INFINITY);
  return Math.min(clear, Math.max(site ?? 0, (sensed ?? 0) / STC.irradiance));
}

/** The light of the mates that an inverter is drawing on. */
function matesLight(view: StringView, mates: StringSheet[], { voltage }: Quarter, slot: number): number | null {
  const light = voltage === null ? null : lightOf(mates, slot);
  if (light === null || light >= ON_BUS.loadedLight) return light;
  const { gauge } = view.sheet.strings[view.string].string;
  const isNearOpen =
    Math.log((voltage as number) / gauge.voltageIn(light)) > (view.usualVoltage ?? 0) + STOP.openVoltage;
  return isNearOpen ? null : light;
}

function kindOf(quarter: Quarter | null, { string }: StringSheet, isBesideMates: boolean): StopKind {
  if (!quarter || quarter.silentShare > Math.max(quarter.idleShare, STOP.droppedShare)) return 'silent';
  if (isBesideMates) return (quarter.light ?? 0) < STOP.reverseLight ? 'reversed' : 'on_bus';
  const voltage = quarter.idleVoltage ?? quarter.voltage ?? 0;
  return voltage < STOP.noVoltage * string.twin.rated.voc ? 'no_voltage' : 'standing';
}

/** Where only the sun's path says that it is day: what may explain the stop, or null if the dark may. */
function doubtInUnknownLight(
  view: StringView,
  quarter: Quarter,
  kind: StopKind,
  slot: number,
): DeadSign['doubt'] | null {
  const { sunHeights, strings } = view.sheet;
  const clear = view.envelope[Math.floor(slot / SLOTS_AN_HOUR)];
  const isDay = sunHeights ? sunHeights[slot] >= STOP.highSun : clear !== null;
  if (!isDay || (clear !== null && clear < Math.log(STOP.assumedLight))) return null;
  if (kind === 'silent') return strings.length > 1 ? 'noLogger' : 'unlit';
  const { gauge } = strings[view.string].string;
  const standing = Math.log((quarter.idleVoltage ?? quarter.voltage ?? 0) / gauge.voltageIn(STOP.assumedLight));
  return standing > (view.usualVoltage ?? 0) + STOP.openVoltage ? 'plain' : 'unlit';
}

function mayBeUnderSnow({ probe, string }: StringSheet, quarter: Quarter | null): boolean {
  const isWarm = isBelieved(probe) && (quarter?.moduleTemp ?? 0) > COLD.lying;
  return !isWarm && (quarter?.voltage ?? 0) < STOP.sunlitVoltage * string.twin.rated.voc;
}

/** `lastRow` is the time of the string's last reading before this day, if it has had one. */
export function* stopSigns(
  day: DayView,
  view: StringView,
  siteLight: (number | null)[],
  lastRow: number | null,
  mayLinger: boolean,
): Generator<StopSign> {
  const { strings, start: dayStart, sunHeights } = day.sheet;
  const own = strings[view.string];
  const mates = own.mates.map((mate) => strings[mate]);
  const like = view.neighbours.flatMap((one) => (one.witness !== SENSOR && isAlike(one) ? strings[one.witness] : []));
  // A string that is known from files alone is not silent while others are polled.
  const isExpected = own.string.source !== null || strings.every(({ string }) => string.source === null);
  let seen = lastRow;
  for (const [slot, quarter] of own.quarters.entries()) {
    const start = dayStart + slot * SLOT;
    seen = quarter?.lastSeen ?? seen;
    const hasNoRows = !quarter && isExpected && seen !== null && start - seen > STOP.longestStep;
    if (!quarter && !(hasNoRows && siteLight[slot] !== null)) continue;
    const moment = { start, time: quarter?.lastSeen ?? start, voltage: quarter?.voltage ?? null };
    const dropped = quarter ? quarter.silentShare + quarter.idleShare : 1;
    const ownLight = quarter?.light ?? Number.NaN;
    if (dropped < STOP.droppedShare && !(ownLight <= STOP.deadLight)) {
      if (ownLight >= STOP.workingLight) yield { is: 'working', ...moment };
      continue;
    }
    if (sunHeights && sunHeights[slot] < STOP.horizon) continue;
    const byMates = quarter && matesLight(view, mates, quarter, slot);
    // A limit that holds a bus near open circuit leaves its weakest strings with no current.
    if (
      byMates === null &&
      quarter?.voltage &&
      mates.filter(({ quarters }) => works(quarters[slot])).length > mates.length / 2
    )
      continue;
    const light = byMates ?? witnessedLight(view, like, siteLight[slot], slot);
    const isKnown = byMates !== null || view.envelope[Math.floor(slot / SLOTS_AN_HOUR)] !== null;
    const isDead =
      ownLight <= Math.min(STOP.deadLight, (isKnown ? STOP.deadShare : STOP.deadShareOfUnlike) * (light ?? 0));
    const share = isDead ? 1 : dropped;
    // In faint light a coarse meter flickers between zero and its first step.
    if (light === null && share < 1 && !(ownLight / (1 - share) >= STOP.leastLight)) continue;
    if ((light ?? 1) < STOP.leastLight || share < STOP.droppedShare || (quarter?.isLimited && byMates === null))
      continue;
    const kind = kindOf(quarter, own, byMates !== null);
    const othersWork = siteLight[slot] !== null;
    let doubt: DeadSign['doubt'] | null = quarter ? 'plain' : 'noRows';
    if (byMates !== null)
      doubt = usuallyWorks(view, Math.floor(slot / SLOTS_AN_HOUR), byMates) ? 'besideMates' : 'shade';
    else if (light === null) doubt = doubtInUnknownLight(view, quarter as Quarter, kind, slot);
    if (doubt === null) continue;
    // One that runs and stops by turns is not covered.
    if (
      day.isCold &&
      (mayLinger || !othersWork) &&
      doubt !== 'shade' &&
      !(ownLight > STOP.deadLight) &&
      mayBeUnderSnow(own, quarter)
    )
      doubt = othersWork ? 'lingeringSnow' : 'snow';
    if (day.isSunLow[slot] && quarter) doubt = 'lowSun';
    yield {
      is: 'dead',
      ...moment,
      kind,
      doubt,
      share,
      light,
      isAlone: othersWork || (strings.length === 1 && light !== null),
    };
  }
}
