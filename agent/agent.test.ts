import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startImtSensor } from '../firmware-bridge/emulators/imt-sensor.ts';
import { listenOnLoopback } from '../firmware-bridge/emulators/loopback-server.ts';
import { startSunspecInverter } from '../firmware-bridge/emulators/sunspec-inverter.ts';
import { readBundle } from '../models/bundle/read-bundle.ts';
import { curveOf, NOON } from '../models/module.fixture.ts';
import { maximumPowerPoint } from '../models/physics/circuit.ts';
import { scratchFolder } from '../testing/scratch.ts';
import { startAgent } from './agent.ts';
import { testSite } from './site/site.fixture.ts';

const bundle = await readBundle();
const INPUTS = [[], [{ kind: 'short', modules: 3 }]].map((faults) => maximumPowerPoint(curveOf(10, [faults])));
const RUNNING = { state: 'running', acPower: 4000, inputs: INPUTS };

async function closing(starting) {
  const device = await starting;
  onTestFinished(() => device.close());
  return device;
}

async function start(site = testSite(), options = {}) {
  const log = pino({ level: 'silent' });
  const settings = { site, bundle, dataFolder: scratchFolder(), host: '127.0.0.1', port: 0, log, ...options };
  const agent = await startAgent(settings);
  onTestFinished(() => agent.stop());
  const request = (path, init) => fetch(`http://127.0.0.1:${agent.port}${path}`, { redirect: 'manual', ...init });
  const get = async (path) => (await request(path, { headers: { authorization: `Bearer ${agent.token}` } })).json();
  const expectReadings = (...readings) =>
    vi.waitFor(async () => expect((await get('/api/strings')).map(({ reading }) => reading)).toMatchObject(readings), {
      timeout: 60_000,
      interval: 100,
    });
  return { ...agent, request, get, expectReadings };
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
  const blind = { irradiance: null, moduleTemp: null, expected: null };
  await agent.expectReadings(blind, blind, null);
});

test('data needs the token, and the health check does not', async () => {
  const agent = await start(testSite(), { token: 'secret' });
  expect((await agent.request('/healthz')).status).toBe(200);
  for (const path of ['/api/strings', '/api/site', '/api/curves/latest?string=s1', '/api/strings?token=secret']) {
    for (const headers of [{}, { authorization: 'Bearer secre' }, { authorization: 'secret' }]) {
      expect((await agent.request(path, { headers })).status).toBe(401);
    }
  }
  expect(await agent.get('/api/strings')).toEqual([{ id: 's1', reading: null, curve: null }]);
});

test('the link signs a browser in with the right token only, and the cookie does not hold it', async () => {
  const agent = await start(testSite(), { token: 'secret' });
  expect((await agent.request('/?token=wrong')).headers.get('set-cookie')).toBeNull();
  const cookie = (await agent.request('/?token=secret')).headers.get('set-cookie');
  expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
  expect(cookie).not.toContain('secret');
  expect((await agent.request('/api/strings', { headers: { cookie: cookie.split(';')[0] } })).status).toBe(200);
});

test('the token made at first start is private, and outlives a restart', async () => {
  const dataFolder = scratchFolder();
  const first = await start(testSite(), { dataFolder, token: '' });
  await first.stop();
  expect(readFileSync(join(dataFolder, 'token'), 'utf8').trim()).toBe(first.token);
  expect(statSync(join(dataFolder, 'token')).mode & 0o777).toBe(0o600);
  expect((await start(testSite(), { dataFolder })).token).toBe(first.token);
  expect((await start()).token).not.toBe(first.token);
});

test('a port that is taken is named, with the cure', async () => {
  const { port } = await start();
  await expect(start(testSite(), { port })).rejects.toThrow(`${port}: another program has that port`);
});
