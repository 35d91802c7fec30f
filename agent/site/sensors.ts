import { hasCode } from '../../firmware-bridge/device-error.ts';
import type { Ability, Profile } from '../../firmware-bridge/profile.ts';
import { findProfile } from '../../firmware-bridge/profiles.ts';
import type { DeviceEntry, StringEntry } from './schema.ts';

/** Undefined for a profile that is unknown or cannot be read, which is a mistake of its own. */
export function profileOf(device?: Partial<DeviceEntry>): Profile | undefined {
  try {
    return findProfile(device?.profile ?? '');
  } catch (error) {
    if (!hasCode(error, 'bad_settings')) throw error;
    return undefined;
  }
}

/** The devices that could serve a string which names no `weather`, or no `temperatureDevice`. */
export function defaultSensors(
  strings: Partial<StringEntry>[],
  devices: Map<string, Partial<DeviceEntry>>,
): { weather: string[]; temperature: string[] } {
  const abilities = new Map([...devices].map(([id, device]) => [id, profileOf(device)?.abilities ?? []]));
  const can = (id: string, ability: Ability): boolean => abilities.get(id)?.includes(ability) ?? false;
  const isNamedAs = (id: string, ...roles: (keyof StringEntry)[]): boolean =>
    strings.some((string) => roles.some((role) => string[role] === id));
  const ids = [...devices.keys()];
  const sensors = ids.filter((id) => can(id, 'weather') && !can(id, 'strings'));
  // Any SunSpec device might be a weather station. It is taken for one when nothing else explains its presence.
  const spare = ids.filter((id) => can(id, 'weather') && !isNamedAs(id, 'device', 'voltageDevice'));
  const notForTemperature = (id: string): boolean => !isNamedAs(id, 'temperatureDevice') || isNamedAs(id, 'weather');
  const stations = spare.filter(notForTemperature);
  const choices = [sensors.filter(notForTemperature), stations.length === 1 ? stations : [], sensors];
  return {
    weather: choices.find((names) => names.length > 0) ?? [],
    temperature: ids.filter((id) => abilities.get(id)?.join() === 'temperature' && !isNamedAs(id, 'temperatureDevice')),
  };
}
