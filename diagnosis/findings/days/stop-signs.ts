// What each slot says of whether a string gives nothing when it should work.
import { STC } from '../../../models/plant.ts';
import { COLD } from '../../days/limits.ts';
import { isAlike, SENSOR } from '../../days/neighbours.ts';
import { type Quarter, SLOTS_AN_HOUR } from '../../days/quarters.ts';
import { isBelieved } from '../../days/sensor-trust.ts';
import type { StringSheet } from '../../days/sheet.ts';
import type { DayView, StringView } from '../../days/view.ts';
import { SLOT } from '../../slots/slot.ts';
import { type SunnyHours, wasShadedAt, workedInSunAt } from './deep-shade.ts';
import { ON_BUS, STOP, type STOP_WEIGHTS } from './limits.ts';
import { lightOf, type SiteSlot, works } from './site-slots.ts';

/** How a string gives nothing. */
export type StopKind = 'silent' | 'standing' | 'no_voltage' | 'on_bus' | 'reversed';

export interface DeadSign {
  is: 'dead';
  kind: StopKind;
  /** `shade` is an hour at which it has been in deep shade, or on a shared voltage is not known to work. */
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

function mayBeUnderSnow({ probe }: StringSheet, { quarter, isLitAndOpen }: Stillness, hasSnowed: boolean): boolean {
  // After a snowfall, the probe's own module may be the first to come clear.
  const isWarm = !hasSnowed && isBelieved(probe) && (quarter?.moduleTemp ?? 0) > COLD.lying;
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

/** A limit sheds a tracker only for the sake of another, and only one that has worked while the light was weak. */
function limitDoubt(
  { day, view, site, isOftenLimited }: StopDay,
  { slot, quarter, kind }: Stillness,
): SiteSlot['limit'] {
  const { quarters, string } = day.sheet.strings[view.string];
  if (kind !== 'standing' || day.strings.length === 1 || !quarters.slice(0, slot).some(works)) return null;
  const openVoltage = (quarter?.idleVoltage ?? quarter?.voltage ?? 0) / string.twin.rated.voc;
  const isAnotherHeld = Math.log(site[slot].topVoltage / openVoltage) > STOP.heldByOpen;
  return site[slot].limit ?? (isOftenLimited || isAnotherHeld ? 'clipping' : null);
}

/** What else may explain that the string gives nothing. */
function doubtOf(of: StopDay, sunnyHours: SunnyHours, stillness: Stillness): DeadSign['doubt'] {
  const { day, view, site } = of;
  const { slot, quarter, kind, light, isBesideMates, isLitAndOpen } = stillness;
  const [own, hour] = [day.sheet.strings[view.string], Math.floor(slot / SLOTS_AN_HOUR)];
  if (!quarter) return 'noRows';
  if (day.isSunLow[slot]) return 'lowSun';
  const hasSnowed = of.mayLinger || (site[slot].mayHaveSnowed && site[slot].light !== null);
  if (day.isCold && mayBeUnderSnow(own, stillness, hasSnowed)) {
    if (site[slot].light === null) return 'snow';
    if (hasSnowed || kind === 'standing') return 'lingeringSnow';
  }
  const wasShaded = wasShadedAt(sunnyHours, day.sheet.day, hour);
  if (isBesideMates)
    return workedInSunAt(sunnyHours, day.sheet.day, hour, light as number) && !(view.isWinter && wasShaded)
      ? 'besideMates'
      : 'shade';
  if (kind === 'standing' && view.isWinter && wasShaded) return 'shade';
  const limit = limitDoubt(of, stillness);
  if (limit) return limit;
  if (light !== null || isLitAndOpen) return light === null ? 'unseen' : 'plain';
  if (kind === 'silent') return day.strings.length > 1 ? 'noLogger' : 'unlit';
  return (quarter.voltage ?? 0) < STOP.offVoltage * own.string.twin.rated.voc ? 'unlit' : 'snow';
}

function likeOf({ day, view }: StopDay): StringSheet[] {
  return view.neighbours.flatMap((one) =>
    one.witness !== SENSOR && isAlike(one) ? day.sheet.strings[one.witness] : [],
  );
}

/** Gives the light that other strings, or else its sensor, show for the string in a slot. */
export function lightBeside(of: StopDay): (slot: number) => number | null {
  const { day, view, site } = of;
  const [mates, like] = [day.sheet.strings[view.string].mates.map((mate) => day.sheet.strings[mate]), likeOf(of)];
  return (slot) => lightOf(mates, slot) ?? witnessedLight(view, like, site[slot].light, slot);
}

/** `lastRow` is the time of the string's last reading before this day, if it has had one. */
export function* stopSigns(of: StopDay, lastRow: number | null, sunnyHours: SunnyHours): Generator<StopSign> {
  const { day, view, site } = of;
  const { strings, start: dayStart, sunHeights } = day.sheet;
  const own = strings[view.string];
  const mates = own.mates.map((mate) => strings[mate]);
  const like = likeOf(of);
  // A string that is known from files alone is not silent while others are polled.
  const isExpected = own.string.source !== null || strings.every(({ string }) => string.source === null);
  let seen = lastRow;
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
      doubt: doubtOf(of, sunnyHours, stillness),
      share,
      light,
      isAlone,
    };
  }
}
