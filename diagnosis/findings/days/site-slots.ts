// What the whole plant was doing in each slot, as the background to one string's stop.
import { median } from '../../../models/numeric.ts';
import { SHEET } from '../../days/limits.ts';
import { type Quarter, SLOTS_A_DAY } from '../../days/quarters.ts';
import type { StringSheet } from '../../days/sheet.ts';
import type { DayView } from '../../days/view.ts';
import { SNOW, STOP } from './limits.ts';

export interface SiteSlot {
  /** Of the strings that work. */
  light: number | null;
  withoutVoltage: number;
  /** The highest voltage of a working string, over its rated best one. */
  topVoltage: number;
  /** Earlier on this cold day, the whole plant stood dark. */
  mayHaveSnowed: boolean;
  /** Around this time, an inverter held working strings back: far, or only at their peak. It may have shed others. */
  limit: 'limit' | 'clipping' | null;
}

export const works = (quarter: Quarter | null): boolean =>
  quarter !== null && quarter.idleShare < STOP.droppedShare && (quarter.light ?? 0) > STOP.deadLight;

export function lightOf(strings: StringSheet[], slot: number): number | null {
  const lights = strings.flatMap(({ quarters }) => (works(quarters[slot]) ? (quarters[slot]?.light as number) : []));
  return lights.length > 0 ? median(lights) : null;
}

/** The least light of the strings that are held above their usual voltage. */
function heldLightAt({ sheet, strings }: DayView, slot: number): number {
  let least = Number.POSITIVE_INFINITY;
  for (const [index, { quarters, string }] of sheet.strings.entries()) {
    const [quarter, { usualVoltage }] = [quarters[slot], strings[index]];
    if (!quarter?.voltage || !quarter.light || quarter.idleShare > 0 || quarter.light < STOP.workingLight) continue;
    const rise = Math.log(quarter.voltage / string.gauge.voltageIn(quarter.light)) - (usualVoltage ?? 0);
    if (quarter.isLimited || rise > SHEET.heldVoltage) least = Math.min(least, quarter.light);
  }
  return least;
}

export function siteSlotsOf(day: DayView): SiteSlot[] {
  const { strings } = day.sheet;
  const held = Array.from({ length: SLOTS_A_DAY }, (_, slot) => heldLightAt(day, slot));
  let darkSlots = 0;
  return held.map((_, slot) => {
    const light = lightOf(strings, slot);
    const isSeen = strings.some(({ quarters }) => quarters[slot]?.voltage);
    if (day.isCold && light === null && isSeen && !day.isSunLow[slot]) darkSlots++;
    const voltages = strings.map(({ quarters, string }) =>
      works(quarters[slot]) ? (quarters[slot]?.voltage ?? 0) / string.twin.rated.vmp : 0,
    );
    const least = Math.min(...held.slice(Math.max(0, slot - STOP.limit.slots), slot + 1));
    const isOff = ({ quarters, string }: StringSheet): boolean =>
      (quarters[slot]?.voltage ?? Number.POSITIVE_INFINITY) < STOP.noVoltage * string.twin.rated.voc;
    return {
      light,
      topVoltage: Math.max(...voltages),
      mayHaveSnowed: darkSlots >= SNOW.darkSlots,
      withoutVoltage: strings.filter(isOff).length,
      limit: least < STOP.limit.deepLight ? 'limit' : Number.isFinite(least) ? 'clipping' : null,
    };
  });
}
