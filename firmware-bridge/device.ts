import type { IvPoint } from './samples.ts';

/** How to reach a port or host. Exactly one of `tcp` and `serial` is set. The rest defaults to the profile's. */
export interface LinkSettings {
  /** HOST:PORT. */
  tcp?: string;
  /** Path of a serial port. */
  serial?: string;
  /** `tcp` is a gateway that passes bytes to RS-485 unchanged, so RTU frames are sent to it. */
  transparent?: boolean;
  /** Modbus unit. */
  unit?: number;
  baud?: number;
  parity?: 'none' | 'even' | 'odd';
  stopBits?: 1 | 2;
  timeoutSeconds?: number;
  /** The wait between connecting and the first Modbus request. */
  connectPauseSeconds?: number;
  /** How long a newly opened RS-485 bus must be free of another master's traffic. */
  listenSeconds?: number;
}

/** One entry of the site file's `devices`. */
export interface DeviceSettings extends LinkSettings {
  /** The name of a shipped profile, or the path of a profile file. */
  profile: string;
  /** Disconnects after each poll, for a device that takes one client and has another. */
  releaseConnection?: boolean;
  /** Added to every address of a profile file, for a manual that may count from 1. */
  addressOffset?: number;
  /** Where a sensor's external temperature probe is. Unless this is set, the probe is not read. */
  probe?: 'module' | 'air';
}

export const INVERTER_STATES = [
  'off',
  'sleeping',
  'starting',
  'running',
  'throttled',
  'stopping',
  'fault',
  'standby',
] as const;

export type InverterState = (typeof INVERTER_STATES)[number];

export interface DcInput {
  /** Counts from 1. */
  input: number;
  voltage: number | null;
  current: number | null;
}

/** What a device can report about its DC side or itself, in words. */
export const ALARM_NAMES = {
  ground_fault: 'ground fault',
  arc: 'arc',
  fuse: 'blown fuse',
  overvoltage: 'DC overvoltage',
  dc_disconnect: 'DC disconnected',
  reversed_polarity: 'reversed polarity',
  backfeed: 'string backfeed',
  string_power: 'abnormal string power',
  grid_disconnect: 'grid disconnected',
  overtemperature: 'overtemperature',
  other: 'an alarm that only its own display names',
} as const;

export type AlarmKind = keyof typeof ALARM_NAMES;

/** An alarm that the device itself has raised. */
export interface DeviceAlarm {
  kind: AlarmKind;
  /** Null where it concerns the whole device. */
  input: number | null;
}

export function describeAlarm({ kind, input }: DeviceAlarm): string {
  return input === null ? ALARM_NAMES[kind] : `${ALARM_NAMES[kind]} on input ${input}`;
}

/** Each alarm once. One that names its input says all that the same alarm of the whole device does. */
export function distinctAlarms(alarms: DeviceAlarm[]): DeviceAlarm[] {
  const isLocated = (kind: AlarmKind): boolean => alarms.some((alarm) => alarm.kind === kind && alarm.input !== null);
  const telling = alarms.filter(({ kind, input }) => input !== null || !isLocated(kind));
  return [...new Map(telling.map((alarm) => [describeAlarm(alarm), alarm])).values()];
}

/** One poll of a device. Units: V, A, W, W/m², °C, m/s. What the device does not give is null. */
export interface DeviceReport {
  maker: string | null;
  model: string | null;
  state: InverterState | null;
  acPower: number | null;
  inputs: DcInput[];
  irradiance: number | null;
  moduleTemp: number | null;
  ambientTemp: number | null;
  windSpeed: number | null;
  alarms: DeviceAlarm[];
}

/** Every measured number of a report, in a fixed order. */
export function measurementsOf(report: DeviceReport): (number | null)[] {
  const { acPower, inputs, irradiance, moduleTemp, ambientTemp, windSpeed } = report;
  const dc = inputs.flatMap(({ voltage, current }) => [voltage, current]);
  return [acPower, irradiance, moduleTemp, ambientTemp, windSpeed, ...dc];
}

/** An inverter, a string monitor or a sensor. */
export interface Meter {
  poll(): Promise<DeviceReport>;
}

export interface Tracer {
  /** Shorts the connected string. The caller has checked that this is safe. */
  sweep(): Promise<IvPoint[]>;
}

/** The report of a device that gives nothing, for a driver to fill in. */
export function emptyReport(): DeviceReport {
  return {
    maker: null,
    model: null,
    state: null,
    acPower: null,
    inputs: [],
    irradiance: null,
    moduleTemp: null,
    ambientTemp: null,
    windSpeed: null,
    alarms: [],
  };
}
