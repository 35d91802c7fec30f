import type { IvPoint } from './samples.ts';

/** How to reach a device: one entry of the site file's `devices`. Exactly one of `tcp` and `serial` is set. */
export interface DeviceSettings {
  profile: string;
  /** HOST:PORT. */
  tcp?: string;
  /** Path of a serial port. */
  serial?: string;
  /** Modbus unit. This and the settings below default to the profile's. */
  unit?: number;
  baud?: number;
  parity?: 'none' | 'even' | 'odd';
  timeoutSeconds?: number;
}

export type InverterState =
  'off' | 'sleeping' | 'starting' | 'running' | 'throttled' | 'stopping' | 'fault' | 'standby';

export interface DcInput {
  /** Counts from 1. */
  input: number;
  voltage: number | null;
  current: number | null;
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
}

/** An inverter or a sensor. */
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
  };
}
