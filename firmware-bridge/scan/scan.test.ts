import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { needTools } from '../../testing/needs.ts';
import { DeviceHub } from '../device-hub.ts';
import {
  closedAfterTest,
  registersFrom,
  replyFrom,
  serialPortTo,
  startScriptedDevice,
  testHub,
} from '../devices.fixture.ts';
import { startIvSwinger2 } from '../emulators/iv-swinger-2.ts';
import { listenOnLoopback } from '../emulators/loopback-server.ts';
import { startProva210 } from '../emulators/prova-210.ts';
import { sortTraffic } from '../modbus/rtu-frames.ts';
import { LINKS, settled, virtualLine } from '../modbus/virtual-line.fixture.ts';
import { METER_PROFILES, PROFILE_FOLDER } from '../profiles.ts';
import { overheard } from '../tracers/tracers.fixture.ts';
import { identifyUnit } from './identify-unit.ts';
import { inverterUnit, SENSOR_UNIT, startRtuBus } from './rtu-bus.fixture.ts';
import { scanPort } from './scan.ts';
import { addressesOf, unitsOf } from './scan-plan.ts';
import { UnitSearch } from './unit-search.ts';

const INVERTER_UNIT = inverterUnit([{ voltage: 320, current: 8 }]);
const scan = (port, units) =>
  scanPort({ listenSeconds: 0.2, connectPauseSeconds: 0, ...port }, { units, onProgress() {} });
const summary = ({ units }) => units.map(({ link, matches }) => [link.unit, matches[0]?.profile.name]);
const searchAll = (port, waitMs, units = unitsOf(port)) =>
  new UnitSearch(port, { units, waitMs, budgetMs: () => Number.POSITIVE_INFINITY, onProbe() {} }).run();

async function portTo(context, kind, { address }) {
  if (kind === 'tcp') return { tcp: address };
  needTools(context, 'socat');
  return { serial: (await serialPortTo(`tcp:${address}`)).path };
}

async function runningSwinger() {
  const board = closedAfterTest(await startIvSwinger2(() => null, { restartsOnConnect: false }));
  await expect(testHub().tracer({ profile: 'iv-swinger-2', tcp: board.address }).sweep()).rejects.toThrow(/leads/);
  return board;
}

describe('a tracer is found before any Modbus byte is sent', () => {
  test.for([
    ['prova-210', 'tcp', () => startProva210(() => null), /^%+$/],
    ['prova-210', 'serial', () => startProva210(() => null), /^%+$/],
    ['iv-swinger-2', 'tcp', () => startIvSwinger2(() => null), /^$/],
    ['iv-swinger-2', 'serial', runningSwinger, /^%+\n$/],
  ])('%s over %s', async ([profile, kind, start, sent], context) => {
    const tracer = await overheard(closedAfterTest(await start()));
    const port = await portTo(context, kind, tracer);
    expect(await scan({ ...port, listenSeconds: 1 })).toMatchObject({ tracer: { name: profile }, units: [] });
    expect(String(tracer.heard())).toMatch(sent);
  });
});

test.for([false, true])('a tracer that misses its greeting is sent no command (RTU: %s)', async (transparent) => {
  const asleep = await startRtuBus(() => undefined);
  expect(await searchAll({ tcp: asleep.address, transparent }, 1)).toEqual([]);
  expect(asleep.heard().length).toBeGreaterThan(8 * 240);
  expect(asleep.heard().toString('latin1')).not.toMatch(/[%ARSWs]/);
});

test('a unit that is a tracer command is refused even when asked for', async () => {
  const bus = await startRtuBus(() => SENSOR_UNIT);
  await expect(scan({ tcp: bus.address }, [65])).rejects.toThrow(/Unit 65 is never scanned/);
  expect(bus.heard()).toHaveLength(0);
});

describe('a second master', () => {
  test.for(['tcp', 'serial'])('that is heard first means that nothing is sent, over %s', async (kind, context) => {
    const bus = await startRtuBus(() => SENSOR_UNIT);
    const logger = setInterval(bus.interject, 100);
    onTestFinished(() => clearInterval(logger));
    const port = await portTo(context, kind, bus);
    await expect(scan({ ...port, listenSeconds: 1 })).rejects.toMatchObject({ code: 'bus_busy' });
    expect(bus.heard()).toHaveLength(0);
  });

  test('that wakes later stops the search', async () => {
    const bus = await startRtuBus((unit) => void (unit === 5 && bus.interject()));
    await expect(searchAll({ tcp: bus.address, transparent: true }, 50)).rejects.toMatchObject({ code: 'bus_busy' });
    expect(sortTraffic(bus.heard()).requests.length).toBeLessThan(30);
  });
});

test('each device on a serial bus is found at its own baud rate, by reads alone', async (context) => {
  const speed = () => Number(execFileSync('stty', ['-F', port.serial, 'speed']));
  const units = { 1: { 9600: SENSOR_UNIT, 38400: INVERTER_UNIT }, 7: { 38400: INVERTER_UNIT } };
  const bus = await startRtuBus((unit) => units[unit]?.[speed()], { echoes: true });
  const port = await portTo(context, 'serial', bus);
  const result = await scan({ ...port, parity: 'none' }, [1, 7]);
  expect(summary(result)).toEqual([
    [1, 'imt-si-rs485'],
    [1, 'sunspec'],
    [7, 'sunspec'],
  ]);
  expect(result.units.map(({ link }) => link.baud)).toEqual([9600, 38400, 38400]);
  const { requests, strayBytes } = sortTraffic(bus.heard());
  expect(new Set(requests.map((request) => request[1]))).toEqual(new Set([3, 4]));
  expect(bus.heard().toString('latin1', 0, strayBytes)).toMatch(/^%+\n$/);
});

test('a transparent gateway is told from a Modbus TCP one', async () => {
  const bus = await startRtuBus((unit) => ({ 4: INVERTER_UNIT })[unit]);
  const { units } = await scan({ tcp: bus.address }, [4]);
  expect(units).toMatchObject([{ link: { transparent: true, unit: 4 }, matches: [{ isCertain: true }] }]);
});

describe('the search', () => {
  test('credits a slow reply to its own unit', async () => {
    const bus = await startRtuBus((unit) => ({ 2: SENSOR_UNIT })[unit], { delayMs: 200 });
    expect(await searchAll({ tcp: bus.address, transparent: true }, 20, [1, 2, 3, 4, 5, 6])).toEqual([2]);
  });

  test.for([
    ['takes one device that ignores the unit for one', () => undefined, [1]],
    ["passes over a gateway's absent units", ({ unit }) => ([3, 200].includes(unit) ? undefined : 11), [3, 200]],
    [
      'goes on after a hang-up',
      ({ unit, socket }) => (unit === 2 && socket.destroy() ? 'ignore' : unit === 9 ? 0 : 11),
      [9],
    ],
  ])('%s', async ([, misbehave, expected]) => {
    const { address } = await startScriptedDevice(INVERTER_UNIT[3], misbehave);
    expect(await searchAll({ tcp: address }, 5000)).toEqual(expected);
  });

  test('stops when its time is spent, having asked the likeliest units', async () => {
    const { address } = await startRtuBus(() => undefined);
    const port = { tcp: address, transparent: true };
    const search = new UnitSearch(port, { units: unitsOf(port), waitMs: 50, budgetMs: () => 270, onProbe() {} });
    await search.run();
    expect(search.asked).toEqual([1, 2, 3, 126, 127]);
  });

  test('drops its pause for a device that hangs up during it', async () => {
    const impatient = closedAfterTest(
      await listenOnLoopback((socket) => socket.setTimeout(50, () => socket.destroy())),
    );
    const onProbe = vi.fn();
    const plan = { units: [1], waitMs: 10, budgetMs: () => 60_000, onProbe };
    const search = new UnitSearch({ tcp: impatient.address, connectPauseSeconds: 30 }, plan);
    await search.run();
    expect([search.connectPauseSeconds, onProbe.mock.calls]).toEqual([0, [[1]]]);
  });
});

test.for(METER_PROFILES.slice(1).map(({ name }) => name))('the example of %s is identified as that', async (name) => {
  const { table, example } = JSON.parse(readFileSync(join(PROFILE_FOLDER, `${name}.json`), 'utf8'));
  const blocks = Object.entries(example.registers).map(([start, words]) => ({ start: Number(start), words }));
  const functionCode = table === 'holding' ? 3 : 4;
  virtualLine('tcp', ({ unit, pdu, line }) =>
    line.reply(unit, replyFrom(pdu[0] === functionCode ? registersFrom(blocks) : new Map(), pdu)),
  );
  const matches = await settled(identifyUnit(new DeviceHub(), { ...LINKS.tcp, unit: 1 }, () => {}));
  expect(matches.map(({ profile }) => profile.name)).toContain(name);
});

test('a host is scanned at its given port, or else at the usual ones, and a network not at all', () => {
  expect(addressesOf('192.0.2.10:4001')).toEqual(['192.0.2.10:4001']);
  expect(addressesOf('inverter.example')).toEqual([502, 1502, 6607].map((port) => `inverter.example:${port}`));
  for (const text of ['192.0.2.0/24', '192.0.2.1-20', '', ':502'])
    expect(() => addressesOf(text)).toThrow(/not one host/);
});
