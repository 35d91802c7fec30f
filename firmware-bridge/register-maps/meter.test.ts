import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emptyReport } from '../device.ts';
import { registersFrom, startScriptedDevice, testHub } from '../devices.fixture.ts';
import { PROFILE_NAMES } from '../profiles.ts';
import imt from './imt-si-rs485.json' with { type: 'json' };
import { registerMapSchema } from './schema.ts';

async function pollSensor(...words) {
  const device = await startScriptedDevice(
    registersFrom([{ start: 0, words }]),
    ({ functionCode }) => functionCode !== 4 && 1,
  );
  return testHub().meter({ profile: 'imt-si-rs485', tcp: device.address }).poll();
}

test.for(readdirSync(import.meta.dirname).filter((name) => name.endsWith('.json')))(
  '%s is a valid, listed profile',
  (file) => {
    const { name } = registerMapSchema.parse(JSON.parse(readFileSync(join(import.meta.dirname, file), 'utf8')));
    expect(file).toBe(`${name}.json`);
    expect(PROFILE_NAMES).toContain(name);
  },
);

test.for([{}, { sunshine: imt.values.irradiance }, { irradiance: { ...imt.values.irradiance, scale: 0.1 } }])(
  'the schema refuses the values %j',
  (values) => expect(registerMapSchema.safeParse({ ...imt, values }).success).toBe(false),
);

test('the IMT sensor gives irradiance, wind and its cell temperature', async () => {
  expect(await pollSensor(9128, 0, 0, 33, 0, 0, 0, -128, 215)).toEqual({
    ...emptyReport(),
    maker: 'IMT',
    model: 'Si-RS485',
    irradiance: 912.8,
    windSpeed: 3.3,
    moduleTemp: -12.8,
  });
});

test('old firmware still gives irradiance', async () => {
  expect(await pollSensor(9128, 0, 0, 0)).toMatchObject({ irradiance: 912.8, windSpeed: null, moduleTemp: null });
});

test('impossible values are missing', async () => {
  expect(await pollSensor(0xffff, 0, 0, 0xffff, 0, 0, 0, 0x8000)).toMatchObject({
    irradiance: null,
    windSpeed: null,
    moduleTemp: null,
  });
});

test('another kind of device is refused', async () => {
  await expect(pollSensor()).rejects.toThrow(/refuses every register of the profile imt-si-rs485/);
});
