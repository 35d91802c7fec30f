import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { registersOf } from '../../firmware-bridge/devices.fixture.ts';
import { encodeSunspecInverter } from '../../firmware-bridge/emulators/sunspec-inverter.ts';
import { wireField } from './field.ts';

export const inverterRegisters = (values) => registersOf(encodeSunspecInverter(values), 40000);

/** An IMT sensor's. */
export const sensorRegisters = (irradiance, moduleTemp) => ({
  get: (address) => Math.round(10 * ({ 0: irradiance, 7: moduleTemp }[address] ?? 0)),
});

/** Polls a site until the test ends, and keeps what would be stored and logged. */
export function startField(site) {
  const [stored, logged] = [[], []];
  const log = pino({}, { write: (line) => logged.push(JSON.parse(line).msg) });
  const field = wireField(site, async (observations) => void stored.push(...observations), log);
  field.start();
  onTestFinished(() => field.stop());
  return { stored, logged, statusOf: (device) => field.health.get(device).current };
}
