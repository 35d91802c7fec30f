import type { Link, SerialEndpoint } from './bus/link.ts';
import type { Meter } from './device.ts';
import type { ModbusUnit } from './modbus/unit.ts';
import type { IvPoint } from './samples.ts';

export type Ability = 'strings' | 'weather' | 'trace';

/** A kind of device, with the defaults for its settings. */
interface ProfileBase {
  name: string;
  abilities: Ability[];
  baud: number;
  parity: SerialEndpoint['parity'];
  timeoutSeconds: number;
  unit?: number;
  /** The most that a tracer may be connected to, in V and A. */
  rating?: { voltage: number; current: number };
}

export interface MeterProfile extends ProfileBase {
  kind: 'meter';
  unit: number;
  createMeter(unit: ModbusUnit): Meter;
}

export interface TracerProfile extends ProfileBase {
  kind: 'tracer';
  rating: { voltage: number; current: number };
  sweep(link: Link, timeoutMs: number): Promise<IvPoint[]>;
}

export type Profile = MeterProfile | TracerProfile;
