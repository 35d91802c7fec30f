// A string with no probe and no neighbour: its voltage implies an air temperature, which must be believable.
import { quantile } from '../../models/numeric.ts';
import { HEATING, possibleTemp } from '../../models/physics/implied-conditions.ts';
import type { Conditions } from '../../models/plant.ts';
import { HOUR } from '../../models/time.ts';
import { GATE } from './limits.ts';
import type { RecentReadings } from './recent-readings.ts';

interface Hours {
  /** In °C, one for each hour of good light. */
  hourly: number[];
  /** The last of them, counted from 1970. */
  hour: number;
}

/** The air temperatures that a string's voltage has implied. It is stored as JSON. */
export interface AirHistory extends Hours {
  /** Those of another season, such as an old file's. */
  other?: Hours;
}

export const blankAirHistory = (): AirHistory => ({ hourly: [], hour: 0 });

const { lone } = GATE;

/** The module temperature to hold the string to, where today's readings alone show its own to be false. */
export function tempHeldToday(
  { irradiance, moduleTemp }: Conditions,
  time: number,
  recent: RecentReadings,
): number | null {
  const air = moduleTemp - HEATING * irradiance;
  const before = recent.air && Math.abs(time - recent.air.time) < lone.recentFor ? recent.air.temp : null;
  if (before !== null && air > lone.warmAir && air > before + lone.leap) {
    recent.air = { time, temp: before };
    return before + HEATING * irradiance;
  }
  const hottest = possibleTemp(moduleTemp, irradiance);
  if (moduleTemp > hottest + lone.beyondPossible) return hottest;
  recent.air = { time, temp: before === null ? air : before + lone.weight * (air - before) };
  return null;
}

/** Brings the hours of this season to the front. The longer of the rest is kept, so that one stray row wipes nothing. */
function turnTo(history: AirHistory, hour: number): void {
  const isNear = (hours: Hours): boolean => Math.abs(hour - hours.hour) <= lone.sameSeason;
  if (isNear(history)) return;
  const { other, ...front } = history;
  if (other && isNear(other)) Object.assign(history, other, { other: front });
  else
    Object.assign(history, {
      hourly: [],
      hour: hour - 1,
      other: other && front.hourly.length < lone.leastHours ? other : front,
    });
}

/** The same, where earlier days show it. A believable temperature joins the history. */
export function tempHeldByPast(
  { irradiance, moduleTemp }: Conditions,
  time: number,
  history: AirHistory,
): number | null {
  const [air, hour] = [moduleTemp - HEATING * irradiance, Math.floor(time / HOUR)];
  turnTo(history, hour);
  const { hourly } = history;
  const isNewHour = history.hour !== hour;
  history.hour = hour;
  if (hourly.length >= lone.leastHours && air > Math.max(...hourly) + lone.beyondPast)
    return quantile(hourly, lone.usualHour) + HEATING * irradiance;
  if (isNewHour) history.hourly = [...hourly.slice(1 - lone.hoursKept), Math.round(air)];
  return null;
}
