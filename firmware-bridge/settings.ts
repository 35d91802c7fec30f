import { parseTcpAddress } from './address.ts';
import type { Endpoint } from './bus/link.ts';
import type { LinkSettings } from './device.ts';
import { badSettings } from './device-error.ts';
import type { UnitTiming } from './modbus/unit.ts';
import { type MeterOptions, type MeterProfile, MODBUS_DEFAULTS } from './profile.ts';

/** What a profile supplies where the settings are silent. */
export type LinkDefaults = Pick<MeterProfile, 'baud' | 'parity' | 'timeoutSeconds'> &
  Partial<Pick<MeterProfile, 'unit' | 'connectPauseSeconds' | 'requestGapSeconds'>>;

const LONGEST_WAIT_SECONDS = 3600;
/** Catches a logger that is polling now. One that polls rarely is caught when it next speaks. */
const LISTEN_SECONDS = 2;
/** On a serial line, unit 0 is a broadcast that nothing answers, and those above 247 are reserved. */
const UNITS = { tcp: [0, 255], serial: [1, 247] };

export function resolveEndpoint(settings: LinkSettings, defaults: LinkDefaults = MODBUS_DEFAULTS): Endpoint {
  const { tcp, serial, transparent = false, baud = defaults.baud, parity = defaults.parity, stopBits = 1 } = settings;
  if (tcp !== undefined && serial === undefined) {
    const address = parseTcpAddress(tcp);
    if (!address) throw badSettings(`"${tcp}" is not a TCP address. Write HOST:PORT, such as 192.0.2.10:502.`);
    return { kind: 'tcp', name: tcp, ...address, transparent };
  }
  if (!serial || tcp !== undefined) throw badSettings('A device needs exactly one of "tcp" and "serial".');
  if (transparent) throw badSettings('"transparent" is for a gateway on the network. Remove it, or use "tcp".');
  if (!Number.isInteger(baud) || baud <= 0) throw badSettings(`${baud} is not a baud rate. 9600 and 19200 are usual.`);
  return { kind: 'serial', name: serial, baud, parity, stopBits };
}

function milliseconds(what: string, seconds: number, lowest: number): number {
  if (seconds >= lowest && seconds <= LONGEST_WAIT_SECONDS) return Math.ceil(1000 * seconds);
  throw badSettings(`The ${what} is ${seconds} s. Give ${lowest} to ${LONGEST_WAIT_SECONDS}.`);
}

export function resolveTiming(settings: LinkSettings, defaults: LinkDefaults = MODBUS_DEFAULTS): UnitTiming {
  const { connectPauseSeconds = defaults.connectPauseSeconds ?? 0 } = settings;
  return {
    timeoutMs: milliseconds('timeout', settings.timeoutSeconds ?? defaults.timeoutSeconds, 0.001),
    connectPauseMs: milliseconds('pause after connecting', connectPauseSeconds, 0),
    listenMs: milliseconds('time to listen', settings.listenSeconds ?? LISTEN_SECONDS, 0),
    gapMs: 1000 * (defaults.requestGapSeconds ?? 0),
  };
}

export function resolveUnit(settings: LinkSettings, defaults: LinkDefaults = MODBUS_DEFAULTS): number {
  const medium = settings.serial !== undefined || settings.transparent ? 'serial' : 'tcp';
  const [lowest, highest] = UNITS[medium];
  // A profile's unit 0 is for TCP alone.
  const { unit = Math.max(defaults.unit ?? 1, lowest) } = settings;
  if (Number.isInteger(unit) && unit >= lowest && unit <= highest) return unit;
  throw badSettings(`${unit} is not a Modbus unit. Over ${medium}, give a whole number from ${lowest} to ${highest}.`);
}

/** The settings that would be ignored, though the user expects something of them. */
export function unusedOptions(settings: MeterOptions, { options }: MeterProfile): (keyof MeterOptions)[] {
  return (['addressOffset', 'probe'] as const).filter((option) => settings[option] && !options.includes(option));
}
