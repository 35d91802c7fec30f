import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect, test, vi } from 'vitest';
import { needTools } from '../testing/needs.ts';
import { parseTcpAddress } from './address.ts';
import {
  closedAfterTest,
  PATIENTLY,
  registersFrom,
  serialPortTo,
  startScriptedDevice,
  testHub,
} from './devices.fixture.ts';
import { startImtSensor } from './emulators/imt-sensor.ts';
import { listenOnLoopback } from './emulators/loopback-server.ts';

const SENSOR = { profile: 'imt-si-rs485' };
const SENSOR_REGISTERS = registersFrom([{ start: 0, words: [8000, 0, 0, 0, 0, 0, 0, 400] }]);
const TCP = { tcp: '127.0.0.1:1' };
const SERIAL = { serial: '/absent/tty' };

const badSettings = (message) =>
  expect.objectContaining({ code: 'bad_settings', retryable: false, message: expect.stringMatching(message) });

/** Runs a module in a process of its own, which must end by itself. */
async function runAlone(source) {
  const args = ['--import', 'tsx', '--input-type', 'module', '--eval', source];
  return (
    await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname, timeout: 60_000 })
  ).stdout.trim();
}

test.for([
  [{ profile: 'sunspek', ...TCP }, /no profile "sunspek". Use one of sunspec, .*imt-si-rs485, .*prova-210/],
  [{ profile: 'prova-210', ...TCP }, /cannot be polled/],
  [{ ...SENSOR, tcp: 'localhost' }, /HOST:PORT/],
  [SENSOR, /exactly one/],
  [{ ...SENSOR, ...TCP, ...SERIAL }, /exactly one/],
  [{ ...SENSOR, ...TCP, unit: 256 }, /0 to 255/],
  [{ ...SENSOR, ...SERIAL, unit: 0 }, /1 to 247/],
  [{ ...SENSOR, ...TCP, transparent: true, unit: 0 }, /1 to 247/],
  [{ ...SENSOR, ...SERIAL, transparent: true }, /gateway on the network/],
  [{ profile: 'sunspec', ...TCP, probe: 'air' }, /no use for "probe"/],
  [{ ...SENSOR, ...SERIAL, baud: 0 }, /baud rate/],
  [{ ...SENSOR, ...TCP, timeoutSeconds: 0 }, /timeout/],
])('refuses a meter with %j when it is polled', async ([settings, message]) => {
  const meter = testHub().meter(settings);
  await expect(meter.poll()).rejects.toThrow(badSettings(message));
});

test('refuses devices that cannot share a bus, and a sensor as a tracer', async () => {
  const hub = testHub();
  hub.meter({ ...SENSOR, ...SERIAL });
  await expect(hub.meter({ profile: 'sunspec', ...SERIAL, baud: 19200 }).poll()).rejects.toThrow(
    badSettings(/both 9600 baud/),
  );
  await expect(hub.tracer({ profile: 'prova-210', ...SERIAL }).sweep()).rejects.toThrow(badSettings(/its own port/));
  await expect(hub.tracer({ ...SENSOR, ...TCP }).sweep()).rejects.toThrow(badSettings(/cannot sweep/));
});

test('devices at one address share a connection, made on the first poll, and take turns', async () => {
  let [inFlight, mostInFlight] = [0, 0];
  const device = await startScriptedDevice(SENSOR_REGISTERS, async () => {
    mostInFlight = Math.max(mostInFlight, ++inFlight);
    await sleep(10);
    inFlight--;
  });
  const hub = testHub();
  const meters = [1, 2, 3].map((unit) => hub.meter({ ...SENSOR, tcp: device.address, unit }));
  await sleep(50);
  expect(device.sockets).toHaveLength(0);
  await Promise.all(meters.map((meter) => meter.poll()));
  expect([device.sockets.length, mostInFlight]).toEqual([1, 1]);
  expect(device.requests).toEqual([1, 2, 3].map((unit) => ({ unit, functionCode: 4, address: 0, count: 8 })));
});

test('a device that is absent at first, and again each night, is read each morning', async () => {
  const placeholder = await listenOnLoopback(() => {});
  await placeholder.close();
  const meter = testHub().meter({ ...SENSOR, tcp: placeholder.address });
  for (const irradiance of [100, 200, 300]) {
    await expect(meter.poll()).rejects.toMatchObject({ name: 'DeviceError', code: 'unreachable', retryable: true });
    const { port } = parseTcpAddress(placeholder.address);
    const sensor = closedAfterTest(await startImtSensor(() => ({ irradiance, moduleTemp: 20 }), port));
    expect(await meter.poll()).toMatchObject({ irradiance, moduleTemp: 20 });
    await sensor.close();
  }
});

test('closing rejects the running poll, the waiting one and later ones', async () => {
  const device = await startScriptedDevice(SENSOR_REGISTERS, () => 'ignore');
  const hub = testHub();
  const meter = hub.meter({ ...SENSOR, tcp: device.address, timeoutSeconds: 3600 });
  const pending = Promise.allSettled([meter.poll(), meter.poll()]);
  await vi.waitUntil(() => device.requests.length > 0, PATIENTLY);
  await hub.close();
  const later = await Promise.allSettled([meter.poll(), hub.meter({ ...SENSOR, ...SERIAL }).poll()]);
  expect([...(await pending), ...later].map(({ reason }) => reason.code)).toEqual(Array(4).fill('closed'));
});

test('a serial port that another program holds is named as such, and opened once that lets go', async (context) => {
  needTools(context, 'socat');
  const { path } = await serialPortTo('pty,raw,echo=0');
  const hubs = [testHub(), testHub()];
  const [holder, meter] = hubs.map((hub) =>
    hub.meter({ ...SENSOR, serial: path, timeoutSeconds: 0.05, listenSeconds: 0 }),
  );
  await expect(holder.poll()).rejects.toMatchObject({ code: 'timeout' });
  await expect(meter.poll()).rejects.toThrow(/Another program holds the port/);
  await hubs[0].close();
  await expect(meter.poll()).rejects.toMatchObject({ code: 'timeout' });
});

test('a process ends by itself after closing, whether its links were opening or waiting', async (context) => {
  needTools(context, 'socat');
  const device = await startScriptedDevice(SENSOR_REGISTERS, () => 'ignore');
  const addresses = [{ tcp: device.address }, { serial: (await serialPortTo('pty,raw,echo=0')).path }];
  const output = await runAlone(`
    import { setTimeout as sleep } from 'node:timers/promises';
    import { DeviceHub } from './device-hub.ts';
    for (const delay of [500, 0, 1, 2, 5]) {
      const hub = new DeviceHub();
      const codes = ${JSON.stringify(addresses)}.map((address) =>
        hub.meter({ profile: 'sunspec', timeoutSeconds: 3600, ...address }).poll().catch((error) => error.code));
      await sleep(delay);
      await hub.close();
      console.log(...await Promise.all(codes));
    }`);
  expect(output.split(/\s/)).toEqual(Array(10).fill('closed'));
});

test('the profiles and the hub load no native module before a poll', async () => {
  const output = await runAlone(`
    import { createRequire } from 'node:module';
    import { DeviceHub } from './device-hub.ts';
    new DeviceHub().meter({ profile: 'sunspec', serial: '/absent/tty' });
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => /serialport|modbus-serial.index/.test(path));
    console.log(loaded(), await import('serialport').then(loaded));`);
  expect(output).toBe('false true');
});
