import type { Link, SerialEndpoint } from './bus/link.ts';
import type { Meter } from './device.ts';
import type { ModbusUnit } from './modbus/unit.ts';
import imtSiRs485 from './register-maps/imt-si-rs485.json' with { type: 'json' };
import { mappedMeter } from './register-maps/meter.ts';
import { registerMapSchema } from './register-maps/schema.ts';
import type { IvPoint } from './samples.ts';
import { SunspecMeter } from './sunspec/meter.ts';
import { sweepProva210 } from './tracers/prova-210.ts';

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

/** Some inverters take over half a second to answer, and a data logger in front of them longer. */
const MODBUS_TIMEOUT_SECONDS = 2;

function fromRegisterMap(data: unknown): MeterProfile {
  const map = registerMapSchema.parse(data);
  return {
    kind: 'meter',
    name: map.name,
    abilities: ['weather'],
    baud: map.baud,
    parity: map.parity,
    unit: map.unit,
    timeoutSeconds: MODBUS_TIMEOUT_SECONDS,
    createMeter: (unit) => mappedMeter(map, unit),
  };
}

const PROFILES: Profile[] = [
  {
    kind: 'meter',
    name: 'sunspec',
    abilities: ['strings'],
    baud: 9600,
    parity: 'none',
    unit: 1,
    timeoutSeconds: MODBUS_TIMEOUT_SECONDS,
    createMeter: (unit) => new SunspecMeter(unit),
  },
  fromRegisterMap(imtSiRs485),
  {
    kind: 'tracer',
    name: 'prova-210',
    abilities: ['trace'],
    baud: 19200,
    parity: 'none',
    timeoutSeconds: 10,
    // Not confirmed against the maker's datasheet.
    rating: { voltage: 60, current: 12 },
    sweep: sweepProva210,
  },
];

export const PROFILE_NAMES: string[] = PROFILES.map((profile) => profile.name);

export function findProfile(name: string): Profile | undefined {
  return PROFILES.find((profile) => profile.name === name);
}
