import type { MeterProfile, Profile } from './profile.ts';
import imtSiRs485 from './register-maps/imt-si-rs485.json' with { type: 'json' };
import { mappedMeter } from './register-maps/meter.ts';
import { registerMapSchema } from './register-maps/schema.ts';
import { SunspecMeter } from './sunspec/meter.ts';
import { TRACER_PROFILES } from './tracers/profiles.ts';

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
  ...TRACER_PROFILES,
];

export const PROFILE_NAMES: string[] = PROFILES.map((profile) => profile.name);

export function findProfile(name: string): Profile | undefined {
  return PROFILES.find((profile) => profile.name === name);
}
