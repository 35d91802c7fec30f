import { describe, expect, test } from 'vitest';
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

test.for([
  ['solarnode-307-01', '1, 307, 302, 303'],
  ['emulated-der', '1, 701, 702'],
  ['solarnode-der-01', '1, 202, 701'],
])('%s is refused with the models that it offers', async ([name, models], context) => {
  await expect(poll(loadDump(context, name))).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringContaining(models),
  });
});
