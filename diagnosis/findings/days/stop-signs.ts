// What each slot says of whether a string gives nothing when it should work.
import { STC } from '../../../models/plant.ts';
import { COLD } from '../../days/limits.ts';
import { isAlike, SENSOR } from '../../days/neighbours.ts';
import { type Quarter, SLOTS_AN_HOUR } from '../../days/quarters.ts';
import { isBelieved } from '../../days/sensor-trust.ts';
import type { StringSheet } from '../../days/sheet.ts';
import type { DayView, StringView } from '../../days/view.ts';
import { SLOT } from '../../slots/slot.ts';
import { ON_BUS, STOP, type STOP_WEIGHTS } from './limits.ts';
import { lightOf, type SiteSlot, works } from './site-slots.ts';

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
  /** Whether it is the only string without voltage, where that can be seen. */
  isAlone: boolean;
}

export type StopSign = { start: number; time: number; voltage: number | null } & (
  | DeadSign
  | { is: 'working'; light: number }
);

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

/** How far a voltage stands above the string's usual working voltage in this light, as a gap. */
function riseOf({ sheet, string, usualVoltage }: StringView, voltage: number, light: number): number {
  return Math.log(voltage / sheet.strings[string].string.gauge.voltageIn(light)) - (usualVoltage ?? 0);
}

/** Whether a voltage is that of an open circuit in this light. Where the light is unknown, it must prove the daylight too. */
function standsInLight(view: StringView, voltage: number, light: number | null): boolean {
  const unshaded = light === null ? (view.highVoltage ?? 0) - (view.usualVoltage ?? 0) : 0;
  return riseOf(view, voltage, light ?? STOP.assumedLight) - unshaded > STOP.openVoltage;
}

/** The string's own good light of a moment ago. */
function lightJustBefore({ quarters }: StringSheet, slot: number): number | null {
  const recent = quarters.slice(Math.max(0, slot - Math.floor(STOP.abrupt.within / SLOT)), slot + 1);
  const light = Math.max(...recent.map((quarter) => quarter?.light ?? 0));
  return light >= STOP.abrupt.light ? light : null;
}

/** The light of the mates that an inverter is drawing on. Near open circuit they only feed each other. */
function matesLight(view: StringView, mates: StringSheet[], { voltage }: Quarter, slot: number): number | null {
  const light = voltage === null ? null : lightOf(mates, slot);
  if (light === null || light >= ON_BUS.loadedLight) return light;
  return riseOf(view, voltage as number, light) > STOP.openVoltage ? null : light;
}

function kindOf(quarter: Quarter | null, { string }: StringSheet, isBesideMates: boolean): StopKind {
  if (!quarter || quarter.silentShare > Math.max(quarter.idleShare, STOP.droppedShare)) return 'silent';
  if (isBesideMates) return (quarter.light ?? 0) < STOP.reverseLight ? 'reversed' : 'on_bus';
  const voltage = quarter.idleVoltage ?? quarter.voltage ?? 0;
  return voltage < STOP.noVoltage * string.twin.rated.voc ? 'no_voltage' : 'standing';
}

/** Whether the sun's path, or else the string's own clear days, say that it should have light. */
function isDaytime({ sheet: { sunHeights }, envelope }: StringView, slot: number): boolean {
  const clear = envelope[Math.floor(slot / SLOTS_AN_HOUR)];
  if (clear !== null && clear < Math.log(STOP.assumedLight)) return false;
  return sunHeights ? sunHeights[slot] >= STOP.highSun : clear !== null;
}

/** What one slot shows of a string that gives little or nothing. */
interface Stillness {
  slot: number;
  quarter: Quarter | null;
  kind: StopKind;
  /** The light that witnesses show, and whether they are its mates. */
  light: number | null;
  isBesideMates: boolean;
  /** It stands at a voltage that only an open circuit in daylight gives. */
  isLitAndOpen: boolean;
}

/** The share of the slot in which it gave nothing. */
function deadShareOf(
  { envelope }: StringView,
  { slot, quarter, light, isBesideMates, isLitAndOpen }: Stillness,
): number {
  if (!quarter) return 1;
  const [own, dropped] = [quarter.light ?? Number.NaN, quarter.silentShare + quarter.idleShare];
  if (light === null) {
    // In faint light a coarse meter flickers between zero and its first step.
    const worksBetween = own / (1 - dropped) >= STOP.leastLight;
    return dropped === 1 || (own <= STOP.deadLight && isLitAndOpen) ? 1 : worksBetween ? dropped : 0;
  }
  const isKnown = isBesideMates || envelope[Math.floor(slot / SLOTS_AN_HOUR)] !== null;
  return own <= Math.min(STOP.deadLight, (isKnown ? STOP.deadShare : STOP.deadShareOfUnlike) * light) ? 1 : dropped;
}

function mayBeUnderSnow({ probe }: StringSheet, { quarter, isLitAndOpen }: Stillness): boolean {
  const isWarm = isBelieved(probe) && (quarter?.moduleTemp ?? 0) > COLD.lying;
  // One that runs and stops by turns is not covered either.
  return !isWarm && !isLitAndOpen && (quarter?.light ?? 0) <= STOP.deadLight;
}

export interface StopDay {
  day: DayView;
  view: StringView;
  site: SiteSlot[];
  /** Snow has lately covered the plant, and may not have left this string yet. */
  mayLinger: boolean;
  /** The plant has lately been held far back by a limit, which may take a whole tracker for the rest of a day. */
  isOftenLimited: boolean;
}

/** What else may explain that the string gives nothing. */
function doubtOf({ day, view, site, mayLinger, isOftenLimited }: StopDay, stillness: Stillness): DeadSign['doubt'] {
  const { slot, quarter, kind, light, isBesideMates, isLitAndOpen } = stillness;
  const othersWork = site[slot].light !== null;
  if (!quarter) return 'noRows';
  if (day.isSunLow[slot]) return 'lowSun';
  if (day.isCold && mayBeUnderSnow(day.sheet.strings[view.string], stillness)) {
    if (!othersWork) return 'snow';
    if (mayLinger || kind === 'standing') return 'lingeringSnow';
  }
  if (isBesideMates)
    return usuallyWorks(view, Math.floor(slot / SLOTS_AN_HOUR), light as number) ? 'besideMates' : 'shade';
  // A limit sheds a tracker only for the sake of another.
  if (kind === 'standing' && day.strings.length > 1 && (site[slot].limit || isOftenLimited))
    return site[slot].limit ?? 'clipping';
  if (light !== null || isLitAndOpen) return light === null ? 'unseen' : 'plain';
  if (kind === 'silent') return day.strings.length > 1 ? 'noLogger' : 'unlit';
  return (quarter.voltage ?? 0) < STOP.offVoltage * day.sheet.strings[view.string].string.twin.rated.voc
    ? 'unlit'
    : 'snow';
}

/** `lastRow` is the time of the string's last reading before this day, if it has had one. */
export function* stopSigns(of: StopDay, lastRow: number | null): Generator<StopSign> {
  const { day, view, site } = of;
  const { strings, start: dayStart, sunHeights } = day.sheet;
  const own = strings[view.string];
  const mates = own.mates.map((mate) => strings[mate]);
  const like = view.neighbours.flatMap((one) => (one.witness !== SENSOR && isAlike(one) ? strings[one.witness] : []));
  // A string that is known from files alone is not silent while others are polled.
  const isExpected = own.string.source !== null || strings.every(({ string }) => string.source === null);
  let [seen, hasWorked] = [lastRow, false];
  for (const [slot, quarter] of own.quarters.entries()) {
    const start = dayStart + slot * SLOT;
    seen = quarter?.lastSeen ?? seen;
    const hasNoRows = isExpected && seen !== null && start - seen > STOP.longestStep && site[slot].light !== null;
    if (!quarter && !hasNoRows) continue;
    const moment = { start, time: quarter?.lastSeen ?? start, voltage: quarter?.voltage ?? null };
    if (
      quarter &&
      quarter.silentShare + quarter.idleShare < STOP.droppedShare &&
      (quarter.light ?? 1) > STOP.deadLight
    ) {
      hasWorked = true;
      if ((quarter.light ?? 0) >= STOP.workingLight) yield { is: 'working', ...moment, light: quarter.light as number };
      continue;
    }
    if (sunHeights && sunHeights[slot] < STOP.horizon) continue;
    const byMates = quarter && matesLight(view, mates, quarter, slot);
    // A limit that holds a bus near open circuit leaves its weakest strings with no current.
    const isHeldWithMates = mates.filter(({ quarters }) => works(quarters[slot])).length > mates.length / 2;
    if (byMates === null && (quarter?.isLimited || (quarter?.voltage && isHeldWithMates))) continue;
    const light = byMates ?? witnessedLight(view, like, site[slot].light, slot);
    if (light === null ? !isDaytime(view, slot) : light < STOP.leastLight) continue;

    const kind = kindOf(quarter, own, byMates !== null);
    const voltage = quarter?.idleVoltage ?? quarter?.voltage ?? 0;
    const isLitAndOpen = kind === 'standing' && standsInLight(view, voltage, light ?? lightJustBefore(own, slot));
    const stillness = { slot, quarter, kind, light, isBesideMates: byMates !== null, isLitAndOpen };
    const share = deadShareOf(view, stillness);
    if (share < STOP.droppedShare) continue;
    const isAlone =
      strings.length === 1 ? light !== null : site[slot].light !== null && site[slot].withoutVoltage === 1;
    yield {
      is: 'dead',
      ...moment,
      kind,
      doubt: doubtOf({ ...of, isOftenLimited: of.isOftenLimited && hasWorked }, stillness),
      share,
      light,
      isAlone,
    };
  }
}
