import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { needData } from '../../testing/needs.ts';
import { startScriptedDevice, testHub } from '../devices.fixture.ts';
import { loadDump, numbered, RIGHT_VALUES } from './dumps.fixture.ts';

async function poll(registers) {
  const device = await startScriptedDevice(registers);
  return testHub().meter({ profile: 'sunspec', tcp: device.address }).poll();
}

describe.for([40000, 0, 50000])('at base %i', (base) => {
  test.for(Object.keys(RIGHT_VALUES))('%s gives its right values', async (name, context) => {
    expect(await poll(loadDump(context, name, base))).toMatchObject(RIGHT_VALUES[name]);
  });
});

test('floats come without noise where there is no model 160', async (context) => {
  const registers = loadDump(context, 'solarnode-113-01').set(40263, 0xffff);
  expect(await poll(registers)).toMatchObject({ model: 'Symo 3.0-3-S', inputs: numbered([406.9, 0.15]) });
});

test('every dump has its right values listed', (context) => {
  const dumps = readdirSync(needData(context, 'sunspec/dumps')).filter((file) => file.endsWith('.json'));
  expect(
    Object.keys(RIGHT_VALUES)
      .map((name) => `${name}.json`)
      .sort(),
  ).toEqual(dumps.sort());
});

test('a DC total of zero at 36.5 kW is an unfilled register', async (context) => {
  const registers = loadDump(context, 'solarnode-402-01').set(40122, 0xffff);
  expect((await poll(registers)).inputs).toEqual(numbered([371.1, null]));
});

test('a scale factor that has changed since the last poll is followed', async (context) => {
  const registers = new Map();
  const meter = testHub().meter({ profile: 'sunspec', tcp: (await startScriptedDevice(registers)).address });
  for (const name of ['solarnode-103-01', 'solarnode-103-03', 'solarnode-103-02', 'solarnode-103-04']) {
    for (const [address, word] of loadDump(context, name)) registers.set(address, word);
    expect(await meter.poll()).toMatchObject(RIGHT_VALUES[name]);
  }
});

test('a lost model 714 is reported', async (context) => {
  const registers = loadDump(context, 'emulated-der');
  const device = await startScriptedDevice(registers);
  const meter = testHub().meter({ profile: 'sunspec', tcp: device.address });
  await meter.poll();
  registers.set(41077, 0xffff);
  await expect(meter.poll()).rejects.toThrow(/has moved SunSpec model 714/);
  await expect(meter.poll()).rejects.toThrow(/has lost SunSpec model 714/);
});
