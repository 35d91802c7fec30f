import { DAY, MINUTE } from '../../models/time.ts';

/** By half hour of the day: on how many recent days a string was shaded then, and in what light. */
export type ShadeMap = Record<number, { days: number; irradiance: number; shadedOn: number; clearOn: number }>;

const SLOT = 30 * MINUTE;
const SLOTS = DAY / SLOT;
const MOST_DAYS = 5;
/** In W/m²: light that throws a shadow at any season. */
const CLEAR_SKY = 750;

const slotOf = (time: number): number => Math.floor(time / SLOT) % SLOTS;

export function noteLight(map: ShadeMap, time: number, irradiance: number, isShaded: boolean): void {
  const [slot, day] = [slotOf(time), Math.floor(time / DAY)];
  const entry = map[slot];
  if (isShaded && entry?.shadedOn !== day) {
    map[slot] = {
      clearOn: entry?.clearOn ?? 0,
      days: Math.min(MOST_DAYS, (entry?.days ?? 0) + 1),
      irradiance,
      shadedOn: day,
    };
  }
  // An overcast day throws no shadow, and so shows nothing.
  if (isShaded || !entry || entry.clearOn === day || irradiance < 0.8 * Math.min(entry.irradiance, CLEAR_SKY)) return;
  entry.clearOn = day;
  if (--entry.days === 0) delete map[slot];
}

/** Whether shade came within half an hour of this time on at least two earlier days. */
export function isShadeDue(map: ShadeMap, time: number): boolean {
  const today = Math.floor(time / DAY);
  return [-SLOT, 0, SLOT].some((shift) => {
    const entry = map[slotOf(time + shift)];
    return entry !== undefined && entry.days - Number(entry.shadedOn === today) >= 2;
  });
}

export function hasDailyShade(map: ShadeMap): boolean {
  return Object.values(map).some(({ days }) => days >= 3);
}
