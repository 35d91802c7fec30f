// The benchmarks' site: healthy simulated strings, eight to an inverter, under a summer sky.

import { createWriteStream, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parseSite } from '../../agent/site/read-site.ts';
import type { Site } from '../../agent/site/site.ts';
import { startImtSensor } from '../../firmware-bridge/emulators/imt-sensor.ts';
import { listenOnLoopback } from '../../firmware-bridge/emulators/loopback-server.ts';
import { startSunspecInverter } from '../../firmware-bridge/emulators/sunspec-inverter.ts';
import { nativeCsv } from '../../firmware-bridge/files/write-native-csv.ts';
import type { Reading } from '../../firmware-bridge/samples.ts';
import { twinOf } from '../../models/plant-description.ts';
import { DAY, HOUR, SECOND } from '../../models/time.ts';
import { PLAIN_MODULE } from '../../trainer/plants/plain-design.ts';
import { Random } from '../../trainer/random.ts';

export const STRINGS = 32;
export const POLL = 10 * SECOND;
export const MIDNIGHT = Date.UTC(2026, 5, 1);
export const NOON = MIDNIGHT + 12 * HOUR;
const INPUTS = 8;
const DAYLIGHT = 14 * HOUR;

export function siteFile(count = STRINGS, more: { devices?: object; pollSeconds?: number } = {}): string {
  const strings = Array.from({ length: count }, (_, at) => [
    `s${at + 1}`,
    {
      module: 'm',
      series: 20,
      ...(more.devices && { device: `inverter${Math.floor(at / INPUTS)}`, input: (at % INPUTS) + 1 }),
    },
  ]);
  return JSON.stringify({
    site: { name: 'Bench', timezone: 'UTC' },
    modules: { m: PLAIN_MODULE },
    strings: Object.fromEntries(strings),
    ...more,
  });
}

export const benchSite = (count = STRINGS): Site => parseSite(siteFile(count), 'site.yaml');

/** One reading of each string, with a tracker's dither and the meters' noise and resolution. */
export function pollAt(site: Site, time: number, random: Random): Reading[] {
  const height = Math.cos((Math.PI * ((time % DAY) - 12 * HOUR)) / DAYLIGHT);
  const tenths = (value: number): number => Math.round(10 * value) / 10;
  const irradiance = tenths(Math.max(0, 950 * height * random.normal(1, 0.004)));
  const weather = {
    irradiance,
    moduleTemp: tenths(random.normal(20 + 0.03 * irradiance, 0.2)),
    ambientTemp: tenths(random.normal(20, 0.2)),
  };
  const { vmp, imp } = irradiance > 0 ? twinOf(site, 's1').expect(weather) : { vmp: 0, imp: 0 };
  return [...site.strings.keys()].map((string) => ({
    ...{ kind: 'reading', time, string, ...weather, windSpeed: null, label: null },
    voltage: tenths(vmp * random.normal(0.985, 0.006)),
    current: Math.round(100 * imp * random.normal(0.98, 0.005)) / 100,
  }));
}

/** Polls a tenth of a second apart, so that all are in full sun. */
export function* brightReadings(site: Site, rows: number, from = NOON): Generator<Reading> {
  const random = new Random(1);
  for (let poll = 0; poll < rows / site.strings.size; poll++) yield* pollAt(site, from + 100 * poll, random);
}

export async function writeReadings(path: string, readings: Iterable<Reading>): Promise<string> {
  await pipeline(nativeCsv('readings', readings), createWriteStream(path));
  return path;
}

export interface LivePlant {
  /** The site file and the data folder. */
  flags: string[];
  /** When each poll reached the sensor, in monotonic ms. */
  polls: number[];
  /** Each Modbus request: its port, then its unit and PDU in hexadecimal. */
  requests: string[];
  close(): Promise<unknown>;
}

/** Emulated devices at noon, behind taps that note what is asked of them. */
export async function startLivePlant(folder: string, pollSeconds: number): Promise<LivePlant> {
  const [site, random, polls] = [benchSite(), new Random(1), [] as number[]];
  let now = pollAt(site, NOON, random);
  const devices = await Promise.all([
    startImtSensor(() => {
      polls.push(performance.now());
      now = pollAt(site, NOON, random);
      return { irradiance: now[0].irradiance as number, moduleTemp: now[0].moduleTemp as number };
    }),
    ...Array.from({ length: STRINGS / INPUTS }, (_, at) =>
      startSunspecInverter(() => ({
        state: 'running',
        acPower: 43_000,
        inputs: now.slice(INPUTS * at, INPUTS * (at + 1)),
      })),
    ),
  ]);
  const requests: string[] = [];
  const taps = await Promise.all(
    devices.map(({ address }) =>
      listenOnLoopback((socket) => {
        const [port, device] = [
          socket.localPort as number,
          connect(Number(address.split(':')[1]), '127.0.0.1').setNoDelay(),
        ];
        socket.pipe(device.on('error', () => socket.destroy())).pipe(socket);
        socket.on('close', () => device.destroy());
        socket.on('data', (frame) => requests.push(`${port} ${frame.toString('hex', 6)}`));
      }),
    ),
  );
  const entries = taps.map(({ address: tcp }, at) =>
    at === 0 ? ['sun', { profile: 'imt-si-rs485', tcp }] : [`inverter${at - 1}`, { profile: 'sunspec', tcp }],
  );
  const config = join(folder, 'site.yaml');
  writeFileSync(config, siteFile(STRINGS, { devices: Object.fromEntries(entries), pollSeconds }));
  const close = (): Promise<unknown> => Promise.all([...taps, ...devices].map((one) => one.close()));
  return { flags: [`--config=${config}`, `--data=${join(folder, 'data')}`], polls, requests, close };
}
