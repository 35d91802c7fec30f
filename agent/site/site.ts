import { Twin } from '../../models/physics/twin.ts';
import type { DeviceEntry, SiteFile } from './schema.ts';
import { defaultSensors } from './sensors.ts';

export interface DeviceInput {
  device: string;
  input: number;
}

export interface SiteString {
  id: string;
  twin: Twin;
  /** The inverter or string monitor that reads it. */
  source: DeviceInput | null;
  /** The inverter that gives its voltage and state, where `source` gives only its current. */
  voltageSource: DeviceInput | null;
  /** The device that gives its irradiance, and the rest of its weather. */
  weather: string | null;
  /** The device that gives its module temperature, where `weather` does not. */
  temperatureDevice: string | null;
  /** Only strings that share this name, or have none, are each other's neighbours. */
  orientation: string | null;
  tracer: string | null;
  /** Wired to nothing but its tracer, so a sweep cannot short an inverter. */
  isolated: boolean;
  /** A cron expression, in UTC. */
  sweepSchedule: string;
}

/** A site file that has been checked, with its defaults filled in. */
export interface Site extends Omit<SiteFile, 'site' | 'modules' | 'strings' | 'devices'> {
  name: string;
  timezone: string;
  /** In degrees north and east. */
  location: { latitude: number; longitude: number } | null;
  strings: Map<string, SiteString>;
  devices: Map<string, DeviceEntry>;
  /** Of one kWh. */
  energyPrice: number | null;
  currency: string | null;
}

const EVERY_QUARTER_HOUR = '*/15 * * * *';

const inputOf = (device?: string, input = 1): DeviceInput | null => (device === undefined ? null : { device, input });
const theOnly = (names: string[]): string | null => (names.length === 1 ? names[0] : null);

export function siteOf({ site, modules, strings, devices: listed, ...settings }: SiteFile): Site {
  const devices = new Map(Object.entries(listed ?? {}));
  const sensors = defaultSensors(Object.values(strings), devices);
  const resolved = Object.entries(strings).map(([id, entry]): [string, SiteString] => [
    id,
    {
      id,
      twin: new Twin({ module: modules[entry.module], series: entry.series, parallel: entry.parallel }),
      source: inputOf(entry.device, entry.input),
      voltageSource: inputOf(entry.voltageDevice, entry.voltageInput),
      weather: entry.weather ?? theOnly(sensors.weather),
      temperatureDevice: entry.temperatureDevice ?? theOnly(sensors.temperature),
      orientation: entry.orientation ?? null,
      tracer: entry.tracer ?? null,
      isolated: entry.isolated,
      sweepSchedule: entry.sweepSchedule ?? EVERY_QUARTER_HOUR,
    },
  ]);
  const { name, timezone, latitude, longitude, energyPrice = null, currency = null } = site;
  const location = latitude === undefined || longitude === undefined ? null : { latitude, longitude };
  return { name, timezone, location, strings: new Map(resolved), devices, energyPrice, currency, ...settings };
}

/** For an id that is known to be in the site file. */
export function twinOf({ strings }: Site, id: string): Twin {
  return (strings.get(id) as SiteString).twin;
}
