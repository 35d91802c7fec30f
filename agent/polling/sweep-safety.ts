// A tracer shorts whatever it is wired to. Every sweep, scheduled or asked for, passes through `sweepRefusal`.

import { amps, volts } from '../../diagnosis/units.ts';
import { type IvPoint, STC } from '../../models/plant.ts';
import type { DeviceEntry } from '../site/schema.ts';
import { profileOf } from '../site/sensors.ts';
import type { SiteString } from '../site/site.ts';
import type { StringValues } from '../site/string-values.ts';

/** Voc is highest on a cold, bright morning. In °C; a colder measured module takes its place. */
const COLD_MODULE_TEMP = -25;
/** Above an inverter's metering offset, in A. */
const LIVE_CURRENT = 0.1;

export type SweepRefusalCode = 'unconfirmed' | 'over_rating' | 'live_string' | 'input_unknown' | 'busy';

/** Why a sweep does not start. The message names the cause and the cure. */
export class SweepRefusal extends Error {
  override readonly name = 'SweepRefusal';
  readonly code: SweepRefusalCode;

  constructor(code: SweepRefusalCode, string: string, why: string) {
    super(`"${string}" is not swept: ${why}`);
    this.code = code;
  }
}

/** What a technician vouches for. A scheduled sweep has neither. */
export interface Assurances {
  /** The string is wired to nothing but its tracer. */
  confirmed?: boolean;
  /** A meter shows no current in it. This stands in for a silent inverter, never for one that shows current. */
  measuredIdle?: boolean;
}

type Weather = Pick<StringValues, 'irradiance' | 'moduleTemp'>;

/** The most that a tracer takes. Null for any other device. */
export function ratingOf(device?: DeviceEntry): IvPoint | null {
  const rated = profileOf(device)?.rating;
  if (!device || !rated) return null;
  return { voltage: device.maxVoltage ?? rated.voltage, current: device.maxCurrent ?? rated.current };
}

/** The string is taken at its worst: its rated Isc and cold Voc, or more where today's weather gives more. */
export function ratingRefusal({ id, twin }: SiteString, rating: IvPoint, weather?: Weather): SweepRefusal | null {
  const today = {
    irradiance: Math.max(weather?.irradiance ?? 0, 1),
    moduleTemp: weather?.moduleTemp ?? STC.moduleTemp,
  };
  const coldest = Math.min(COLD_MODULE_TEMP, today.moduleTemp);
  const { voc } = twin.expect({ ...STC, moduleTemp: coldest });
  const isc = Math.max(twin.rated.isc, twin.expect(today).isc);
  if (voc <= rating.voltage && isc <= rating.current) return null;
  const why =
    `it can reach ${volts(voc)} at ${coldest} °C and ${amps(isc)}, and the tracer takes ` +
    `${volts(rating.voltage)} and ${amps(rating.current)}. Import its curves from a larger tracer's files.`;
  return new SweepRefusal('over_rating', id, why);
}

/** Why a sweep of this string must not start now, or null. `values` are fresh from its devices. */
export function sweepRefusal(
  string: SiteString,
  rating: IvPoint,
  values: Weather & Pick<StringValues, 'current' | 'whyMissing'>,
  { confirmed, measuredIdle }: Assurances,
): SweepRefusal | null {
  const { id, source } = string;
  const overRating = ratingRefusal(string, rating, values);
  if (overRating) return overRating;
  if (!string.isolated && !confirmed) {
    const why = 'the site file does not say that it is isolated. Disconnect it, and confirm each sweep.';
    return new SweepRefusal('unconfirmed', id, why);
  }
  if (!source) return null;
  if (values.current === null) {
    const why = `${values.whyMissing}, so nothing shows that the string is idle.`;
    return confirmed && measuredIdle ? null : new SweepRefusal('input_unknown', id, why);
  }
  if (Math.abs(values.current) <= LIVE_CURRENT) return null;
  const why = `it feeds ${amps(values.current)} into "${source.device}". Disconnect it from there first.`;
  return new SweepRefusal('live_string', id, why);
}
