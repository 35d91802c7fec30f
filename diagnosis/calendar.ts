import { Info } from 'luxon';
import type { Plant } from '../models/plant-description.ts';
import { DAY, HOUR, MINUTE } from '../models/time.ts';

const DEGREES_AN_HOUR = 15;
/** One of these is in standard time in every zone. A fixed year keeps the days the same whenever they are judged. */
const WINTER_AND_SUMMER = [Date.UTC(2025, 0, 15), Date.UTC(2025, 6, 15)];

/** A plant's days. Each lasts 24 hours from about solar midnight, so that a change of the clocks moves no shadow. */
export class Calendar {
  private readonly offset: number;

  constructor({ location, timezone }: Pick<Plant, 'location' | 'timezone'>) {
    const zone = Info.normalizeZone(timezone);
    const hours = location
      ? location.longitude / DEGREES_AN_HOUR
      : (Math.min(...WINTER_AND_SUMMER.map((time) => zone.offset(time))) * MINUTE) / HOUR;
    this.offset = Math.round(hours) * HOUR;
  }

  /** Counted from 1970. */
  dayOf(time: number): number {
    return Math.floor((time + this.offset) / DAY);
  }

  startOf(day: number): number {
    return day * DAY - this.offset;
  }
}
