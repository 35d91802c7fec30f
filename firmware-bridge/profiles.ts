import { badSettings } from './device-error.ts';
import type { MeterProfile, Profile } from './profile.ts';
import { identifyByValues } from './register-maps/identify.ts';
import imtSiRs485 from './register-maps/imt-si-rs485.json' with { type: 'json' };
import { mappedMeter } from './register-maps/meter.ts';
import { registerMapSchema } from './register-maps/schema.ts';
import { identifySunspec } from './sunspec/discovery.ts';
import { SunspecMeter } from './sunspec/meter.ts';
import { TRACER_PROFILES } from './tracers/profiles.ts';

/** Some inverters take over half a second to answer, and a data logger in front of them longer. */
const MODBUS_TIMEOUT_SECONDS = 2;

function fromRegisterMap(data: unknown): MeterProfile {
  const map = registerMapSchema.parse(data);
  return {
    kind: 'meter',
    name: map.name,
    description: `${map.maker} ${map.model}`,
    abilities: ['weather', 'temperature'],
    connectPauseSeconds: 0,
    requestGapSeconds: 0,
    identify: (unit) => identifyByValues(mappedMeter(map, unit)),
    baud: map.baud,
    parity: map.parity,
    unit: map.unit,
    timeoutSeconds: MODBUS_TIMEOUT_SECONDS,
    createMeter: (unit) => mappedMeter(map, unit),
  };
}

/** Every shipped profile. */
export const PROFILES: Profile[] = [
  {
    kind: 'meter',
    name: 'sunspec',
    description: 'Inverters, combiners and weather stations with SunSpec Modbus',
    abilities: ['strings', 'weather', 'temperature'],
    connectPauseSeconds: 0,
    requestGapSeconds: 0,
    identify: identifySunspec,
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

export const METER_PROFILES: MeterProfile[] = PROFILES.filter((profile) => profile.kind === 'meter');

export function isProfileFile(name: string): boolean {
  return /\.json$/i.test(name);
}

export function findProfile(name: string): Profile | undefined {
  return PROFILES.find((profile) => profile.name === name);
}

export function requireProfile(name: string): Profile {
  const profile = findProfile(name);
  if (profile) return profile;
  throw badSettings(`There is no profile "${name}". Use one of ${PROFILE_NAMES.join(', ')}, or a .json file's path.`);
}
