import type { DeviceHub } from '../../firmware-bridge/device-hub.ts';
import type { Health } from '../health.ts';
import type { Site } from '../site/site.ts';
import { ratingOf } from './sweep-safety.ts';
import { Sweeper, type SweeperParts } from './sweeper.ts';

interface FieldParts extends Pick<SweeperParts, 'meters' | 'record'> {
  hub: DeviceHub;
  healths: Map<string, Health>;
}

/** A sweeper for each string that has a tracer, by string. */
export function wireSweepers(site: Site, { hub, meters, healths, record }: FieldParts): Map<string, Sweeper> {
  const sweepers = [...site.strings.values()].flatMap((string): [string, Sweeper][] => {
    const [device, health] = [site.devices.get(string.tracer ?? ''), healths.get(string.tracer ?? '')];
    const rating = ratingOf(device);
    if (!device || !health || !rating) return [];
    return [[string.id, new Sweeper({ string, tracer: hub.tracer(device), rating, health, meters, record })]];
  });
  return new Map(sweepers);
}
