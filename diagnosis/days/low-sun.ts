import { LOW_SUN } from './limits.ts';
import type { Past } from './past.ts';
import { SLOTS_A_DAY, SLOTS_AN_HOUR } from './quarters.ts';
import { type DaySheet, HOURS } from './sheet.ts';

const workedHours = (days: Past): number[] =>
  HOURS.filter((hour) => days.some(({ strings }) => strings.some(({ own }) => own.light[hour] !== null)));

/** Whether it is the season in which one row can shade the next all day. Without a location, that is when days are short. */
export function hasLongShadows({ sunHeights }: DaySheet, days: Past): boolean {
  return sunHeights ? Math.max(...sunHeights) < LOW_SUN.winterNoon : workedHours(days).length <= LOW_SUN.winterHours;
}

/** By slot: whether the sun is low. Without a location, that is the two ends of the hours in which the plant has lately worked. */
export function lowSunOf({ sunHeights }: DaySheet, days: Past): boolean[] {
  if (sunHeights) {
    const low = Math.min(LOW_SUN.height, LOW_SUN.ofNoon * Math.max(...sunHeights));
    return sunHeights.map((height) => height < low);
  }
  const worked = workedHours(days);
  const [first, last] = [worked[0] ?? 0, (worked.at(-1) ?? HOURS.length) + 1];
  const end = worked.length > 0 ? LOW_SUN.ofDay * (last - first) : 0;
  return Array.from({ length: SLOTS_A_DAY }, (_, slot) => {
    const hour = (slot + 0.5) / SLOTS_AN_HOUR;
    return hour < first + end || hour > last - end;
  });
}
