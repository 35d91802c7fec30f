import { parseTcpAddress } from './address.ts';
import type { Endpoint } from './bus/link.ts';
import type { DeviceSettings } from './device.ts';
import { DeviceError } from './device-error.ts';
import type { MeterProfile, Profile } from './profile.ts';
import { findProfile, PROFILE_NAMES } from './profiles.ts';

export interface ResolvedSettings {
  profile: Profile;
  endpoint: Endpoint;
  timeoutMs: number;
}

const LONGEST_TIMEOUT_SECONDS = 3600;
/** On a serial line, unit 0 is a broadcast that nothing answers, and those above 247 are reserved. */
const UNITS = { tcp: [0, 255], serial: [1, 247] };

export function badSettings(message: string): DeviceError {
  return new DeviceError('bad_settings', message);
}

function resolveEndpoint(settings: DeviceSettings, profile: Profile): Endpoint {
  const { tcp, serial, baud = profile.baud, parity = profile.parity } = settings;
  if (tcp !== undefined && serial === undefined) {
    const address = parseTcpAddress(tcp);
    if (!address) throw badSettings(`"${tcp}" is not a TCP address. Write HOST:PORT, such as 192.0.2.10:502.`);
    return { kind: 'tcp', name: tcp, ...address };
  }
  if (!serial || tcp !== undefined) throw badSettings('A device needs exactly one of "tcp" and "serial".');
  if (!Number.isInteger(baud) || baud <= 0) throw badSettings(`${baud} is not a baud rate. 9600 and 19200 are usual.`);
  return { kind: 'serial', name: serial, baud, parity };
}

/** Checks a device's settings, and fills in its profile's defaults. */
export function resolveSettings(settings: DeviceSettings): ResolvedSettings {
  const profile = findProfile(settings.profile);
  if (!profile) throw badSettings(`There is no profile "${settings.profile}". Use one of ${PROFILE_NAMES.join(', ')}.`);
  const { timeoutSeconds = profile.timeoutSeconds } = settings;
  if (!(timeoutSeconds > 0 && timeoutSeconds <= LONGEST_TIMEOUT_SECONDS)) {
    throw badSettings(`The timeout is ${timeoutSeconds} s. Give more than 0 and at most ${LONGEST_TIMEOUT_SECONDS}.`);
  }
  return { profile, endpoint: resolveEndpoint(settings, profile), timeoutMs: Math.ceil(1000 * timeoutSeconds) };
}

export function resolveUnit(settings: DeviceSettings, profile: MeterProfile, endpoint: Endpoint): number {
  const { unit = profile.unit } = settings;
  const [lowest, highest] = UNITS[endpoint.kind];
  if (Number.isInteger(unit) && unit >= lowest && unit <= highest) return unit;
  throw badSettings(
    `${unit} is not a Modbus unit. Over ${endpoint.kind}, give a whole number from ${lowest} to ${highest}.`,
  );
}
