import { expect, onTestFinished, test } from 'vitest';
import { startImtSensor } from '../firmware-bridge/emulators/imt-sensor.ts';
import { listenOnLoopback } from '../firmware-bridge/emulators/loopback-server.ts';
import { startSunspecInverter } from '../firmware-bridge/emulators/sunspec-inverter.ts';
import { curveOf, NOON } from '../models/module.fixture.ts';
import { maximumPowerPoint } from '../models/physics/circuit.ts';
import { startTestAgent as start } from './agent.fixture.ts';
import { testSite } from './site/site.fixture.ts';

const INPUTS = [[], [{ kind: 'short', modules: 3 }]].map((faults) => maximumPowerPoint(curveOf(10, [faults])));
const RUNNING = { state: 'running', acPower: 4000, inputs: INPUTS };

async function closing(starting) {
  const device = await starting;
  onTestFinished(() => device.close());
  return device;
}

async function siteWith(inverter, more = {}) {
  const sun = await closing(startImtSensor(() => NOON));
  const strings = { s1: { device: 'inverter' }, s2: { device: 'inverter', input: 2 }, ...more.strings };
  const devices = {
    inverter: { profile: 'sunspec', tcp: inverter.address },
    sun: { profile: 'imt-si-rs485', tcp: sun.address },
    ...more.devices,
  };
  return { sun, site: testSite(strings, { devices, pollSeconds: 0.2 }) };
}

const [HEALTHY, SHORTED] = [{ verdict: 'normal' }, { verdict: 'short_circuit' }];
const notJudged = (cause) => ({ verdict: 'not_judged', cause });

test('an inverter that is absent at start, then runs, sleeps and vanishes, never stops the agent', async () => {
  let values = RUNNING;
  const placeholder = await startSunspecInverter(() => values);
  await placeholder.close();
  const agent = await start((await siteWith(placeholder)).site);
  const silent = { ...notJudged('no_data'), measured: { vmp: null, imp: null, pmp: null } };
  await agent.expectReadings(silent, silent);
  expect((await agent.get('/api/site')).devices[0]).toMatchObject({ id: 'inverter', status: 'failing' });

  const inverter = await closing(startSunspecInverter(() => values, Number(placeholder.address.split(':')[1])));
  await agent.expectReadings(HEALTHY, SHORTED);
  values = { state: 'sleeping', acPower: 0, inputs: INPUTS.map(() => ({ voltage: 0, current: 0 })) };
  await agent.expectReadings(notJudged('inverter_off'), notJudged('inverter_off'));
  await inverter.close();
  await agent.expectReadings(silent, silent);
});

test('a device that never answers holds up no other, and a lost sensor leaves no old weather behind', async () => {
  const mute = await closing(listenOnLoopback(() => {}));
  const { site, sun } = await siteWith(await closing(startSunspecInverter(() => RUNNING)), {
    strings: { s3: { device: 'mute' } },
    devices: { mute: { profile: 'sunspec', tcp: mute.address, timeoutSeconds: 120 } },
  });
  const agent = await start(site);
  await agent.expectReadings(HEALTHY, SHORTED, null);
  await sun.close();
  const blind = { irradiance: null, moduleTemp: null, basis: 'neighbours' };
  await agent.expectReadings({ ...blind, ...HEALTHY }, { ...blind, ...SHORTED }, null);
});

test('a port that is taken is named, with the cure', async () => {
  const { port } = await start();
  await expect(start(testSite(), { port })).rejects.toThrow(`${port}: another program has that port`);
});

test('a second agent on the same folder is refused, until the first has stopped', async () => {
  const first = await start();
  const { dataFolder } = first;
  await expect(start(testSite(), { dataFolder })).rejects.toThrow('Another agent is running');
  await first.stop();
  expect((await start(testSite(), { dataFolder })).port).toBeGreaterThan(0);
});
