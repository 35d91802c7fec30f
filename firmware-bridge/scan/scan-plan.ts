// What a scan tries, in which order, and for how long.
import { parseTcpAddress } from '../address.ts';
import type { LinkSettings } from '../device.ts';
import { badSettings } from '../device-error.ts';
import { resolveUnit } from '../settings.ts';
import { TRACER_COMMAND_BYTES } from './probe-frames.ts';

/** Modbus TCP's own, SolarEdge's, and that of a Huawei's Wi-Fi. */
const USUAL_TCP_PORTS = [502, 1502, 6607];
/** The factory settings of the shipped profiles come first. */
const USUAL_LINES = [
  { baud: 9600, parity: 'none' },
  { baud: 19200, parity: 'even' },
  { baud: 19200, parity: 'none' },
  { baud: 9600, parity: 'even' },
  { baud: 38400, parity: 'none' },
  { baud: 115_200, parity: 'none' },
  { baud: 4800, parity: 'none' },
] as const;
const USUAL_UNITS = [1, 0, 2, 3, 126, 127, 247, 100, 255];
const LAST_SERIAL_UNIT = 247;

export const PACE = {
  /** A gateway queues what it is sent, so it is given longer than a bus, where a late reply is simply heard later. */
  waitMs: { rtu: 120, tcp: 500 },
  /** On the likeliest line and any with a new unit; on another while nothing is found; and on another after that. */
  budgetMs: { whole: 30_000, brief: 2500, glance: 400 },
  /** A Huawei ignores all requests if the first comes sooner. */
  connectPauseSeconds: 1.5,
  identifySeconds: 1,
};

/** HOST:PORT as it is, or a host at each usual port. */
export function addressesOf(tcp: string): string[] {
  const addresses = parseTcpAddress(tcp) ? [tcp] : USUAL_TCP_PORTS.map((port) => `${tcp}:${port}`);
  if (parseTcpAddress(addresses[0])) return addresses;
  throw badSettings(`"${tcp}" is not one host. Write HOST or HOST:PORT, such as 192.0.2.10:502.`);
}

/** The ways of talking to a port that its given settings leave open. */
export function linesOf(given: LinkSettings): LinkSettings[] {
  if (given.tcp) return given.transparent ? [given] : [given, { ...given, transparent: true }];
  const lines = USUAL_LINES.map((usual) => ({
    ...given,
    baud: given.baud ?? usual.baud,
    parity: given.parity ?? usual.parity,
  }));
  return [...new Map(lines.map((line) => [`${line.baud} ${line.parity}`, line])).values()];
}

/** The wanted units, or all, that this line can have and that are no tracer command. */
export function unitsOf({ serial, transparent }: LinkSettings, wanted?: number[]): number[] {
  const all = wanted ?? [...USUAL_UNITS, ...Array.from({ length: LAST_SERIAL_UNIT }, (_, index) => index + 1)];
  const fits = (unit: number): boolean => !(serial || transparent) || (unit >= 1 && unit <= LAST_SERIAL_UNIT);
  return [...new Set(all)].filter((unit) => fits(unit) && !TRACER_COMMAND_BYTES.includes(unit));
}

export function checkUnits(given: LinkSettings, wanted?: number[]): void {
  if (!wanted || unitsOf(given, wanted).length > 0) return;
  resolveUnit({ ...given, unit: wanted[0] });
  const cure = 'If you are sure that the port holds no tracer, use "stringwatch read" with that unit.';
  throw badSettings(`Unit ${wanted[0]} is never scanned, because that byte is a command to a PROVA tracer. ${cure}`);
}
