import type { DeviceHub } from '../../firmware-bridge/device-hub.ts';
import { findProfile } from '../../firmware-bridge/profiles.ts';
import type { Site } from '../site/site.ts';
import type { Health } from './health.ts';
import type { PolledDevice } from './polled-device.ts';
import type { Recorder } from './poller.ts';
import { Sweeper } from './sweeper.ts';

interface FieldParts {
  hub: DeviceHub;
  meters: Map<string, PolledDevice>;
  healths: Map<string, Health>;
  record: Recorder;
}

/** A sweeper for each string that has a tracer, by string. */
export function wireSweepers(site: Site, { hub, meters, healths, record }: FieldParts): Map<string, Sweeper> {
  const sweepers = [...site.strings.values()].flatMap((string): [string, Sweeper][] => {
    const [device, health] = [site.devices.get(string.tracer ?? ''), healths.get(string.tracer ?? '')];
    const rated = findProfile(device?.profile ?? '')?.rating;
    if (!device || !health || !rated) return [];
    const sweeper = new Sweeper({
      string,
      tracer: hub.tracer(device),
      rating: { voltage: device.maxVoltage ?? rated.voltage, current: device.maxCurrent ?? rated.current },
      health,
      weather: meters.get(string.weather ?? ''),
      inverter: meters.get(string.source?.device ?? ''),
      record,
    });
    return [[string.id, sweeper]];
  });
  return new Map(sweepers);
}
