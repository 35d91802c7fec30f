import type { DeviceReport } from '../../firmware-bridge/device.ts';
import { type IvPoint, STC } from '../../models/plant.ts';
import { amps, volts } from '../diagnosis/units.ts';
import type { SiteString } from '../site/site.ts';

/** Voc is highest on a cold, bright morning. In °C; a colder measured module takes its place. */
const COLD_MODULE_TEMP = -25;
/** Above an inverter's metering offset, in A. */
const LIVE_CURRENT = 0.1;

export interface SweepSituation {
  /** The most that the tracer takes. */
  rating: IvPoint;
  weather: DeviceReport | null;
  /** From the inverter that the string has an input on, if it has one. */
  inverter: DeviceReport | null;
}

/** Why a scheduled sweep of this string must not start, or null. A tracer shorts whatever it is wired to. */
export function sweepRefusal(string: SiteString, { rating, weather, inverter }: SweepSituation): string | null {
  const { twin, source, id } = string;
  if (!string.isolated) return `"${id}" is not swept, because the site file does not say that it is isolated.`;
  const moduleTemp = Math.min(COLD_MODULE_TEMP, weather?.moduleTemp ?? 0);
  const { voc } = twin.expect({ ...STC, moduleTemp });
  const isc = twin.rated.isc * Math.max(1, (weather?.irradiance ?? 0) / STC.irradiance);
  if (voc > rating.voltage || isc > rating.current) {
    return (
      `"${id}" is not swept: it can reach ${volts(voc)} at ${moduleTemp} °C and ${amps(isc)}, and the tracer takes ` +
      `${volts(rating.voltage)} and ${amps(rating.current)}. Import its curves from a larger tracer's files.`
    );
  }
  if (!source) return null;
  const current = inverter?.inputs.find(({ input }) => input === source.input)?.current ?? null;
  if (current === null) return `"${id}" is not swept while "${source.device}" does not show that its input is idle.`;
  if (Math.abs(current) <= LIVE_CURRENT) return null;
  return `"${id}" is not swept: it feeds ${amps(current)} into "${source.device}", so it is not isolated.`;
}
