import { Twin } from '../../models/physics/twin.ts';
import type { DeviceEntry, SiteFile } from './schema.ts';
import { devicesThatCan } from './wiring-checks.ts';

export interface SiteString {
  id: string;
  twin: Twin;
  /** The inverter that reads it, and its input there. */
  source: { device: string; input: number } | null;
  /** The device that gives its irradiance and module temperature. */
  weather: string | null;
  tracer: string | null;
  /** Wired to nothing but its tracer, so a sweep cannot short an inverter. */
  isolated: boolean;
  /** A cron expression, in UTC. */
  sweepSchedule: string;
}

/** A site file that has been checked, with its defaults filled in. */
export interface Site {
  name: string;
  timezone: string;
  strings: Map<string, SiteString>;
  devices: Map<string, DeviceEntry>;
  pollSeconds: number;
}

const EVERY_QUARTER_HOUR = '*/15 * * * *';

export function siteOf({ site, modules, strings, devices: listed, pollSeconds }: SiteFile): Site {
  const devices = new Map(Object.entries(listed ?? {}));
  const sensors = devicesThatCan('weather', devices);
  const resolved = Object.entries(strings).map(([id, entry]): [string, SiteString] => [
    id,
    {
      id,
      twin: new Twin({ module: modules[entry.module], series: entry.series, parallel: entry.parallel }),
      source: entry.device === undefined ? null : { device: entry.device, input: entry.input ?? 1 },
      weather: entry.weather ?? (sensors.length === 1 ? sensors[0] : null),
      tracer: entry.tracer ?? null,
      isolated: entry.isolated,
      sweepSchedule: entry.sweepSchedule ?? EVERY_QUARTER_HOUR,
    },
  ]);
  return { name: site.name, timezone: site.timezone, strings: new Map(resolved), devices, pollSeconds };
}
