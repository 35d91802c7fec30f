import { pino } from 'pino';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { emptyReport } from '../../firmware-bridge/device.ts';
import { DeviceError } from '../../firmware-bridge/device-error.ts';
import { curveOf, NOON } from '../../models/module.fixture.ts';
import { Health } from '../health.ts';
import { testSite } from '../site/site.fixture.ts';
import { wireSweepers } from './wire-sweepers.ts';

const CURVE = curveOf(1, [[]]);
const MINUTE = 60_000;
const CONFIRMED = { confirmed: true };

/** One module of 40 V and 10 A on a tracer. `plant` is what its devices show, and tests change it. */
function rig(string = {}, tracer = {}) {
  vi.useFakeTimers({ now: Date.UTC(2026, 5, 1, 12, 1) });
  const plant = { sun: { ...NOON }, inverter: { inputs: [{ input: 1, voltage: 0, current: 0 }] } };
  const devices = {
    sun: { profile: 'imt-si-rs485', tcp: '127.0.0.1:1' },
    inverter: { profile: 'sunspec', tcp: '127.0.0.1:2' },
    tracer: { profile: 'prova-210', tcp: '127.0.0.1:3', ...tracer },
  };
  const site = testSite({ ref: { series: 1, tracer: 'tracer', ...string } }, { devices });
  const meter = (id) => [id, { poll: async () => plant[id] && { ...emptyReport(), ...plant[id] } }];
  const [sweep, recorded] = [vi.fn(async () => CURVE), []];
  const health = new Health('The tracer', pino({ level: 'silent' }));
  const sweeper = wireSweepers(site, {
    hub: { tracer: () => ({ sweep }) },
    meters: new Map(['sun', 'inverter'].map(meter)),
    healths: new Map([['tracer', health]]),
    record: async (observations) => recorded.push(...observations),
  }).get('ref');
  onTestFinished(() => sweeper.stop().finally(vi.useRealTimers));
  const runFor = (minutes) => {
    sweeper.start();
    return vi.advanceTimersByTimeAsync(minutes * MINUTE);
  };
  return { plant, sweeper, sweep, recorded, health, runFor };
}

describe('the schedule', () => {
  test('sweeps an isolated string at start and each quarter of an hour', async () => {
    const { recorded, runFor } = rig({ isolated: true });
    await runFor(45);
    expect(recorded.map(({ sample }) => new Date(sample.time).getUTCMinutes())).toEqual([1, 15, 30, 45]);
  });

  test('never sweeps another string, and finds nothing wrong with that', async () => {
    const { sweep, health, runFor } = rig();
    await runFor(24 * 60);
    expect(sweep).not.toHaveBeenCalled();
    expect(health.current.problem).toBeNull();
  });

  test('makes up for missed runs with one sweep', async () => {
    const { sweep, runFor } = rig({ isolated: true });
    await runFor(1);
    vi.setSystemTime(Date.now() + 185 * MINUTE);
    await vi.advanceTimersByTimeAsync(14 * MINUTE);
    expect(sweep).toHaveBeenCalledTimes(2);
  });

  test('rests at night, when the inverter is silent too', async () => {
    const { plant, sweep, health, runFor } = rig({ isolated: true, device: 'inverter' });
    Object.assign(plant, { sun: { irradiance: 0, moduleTemp: 10 }, inverter: null });
    await runFor(60);
    expect(sweep).not.toHaveBeenCalled();
    expect(health.current.problem).toBeNull();
  });

  test('goes on after a failed sweep', async () => {
    const { sweep, health, runFor } = rig({ isolated: true });
    sweep.mockRejectedValueOnce(new DeviceError('timeout', 'Silent.'));
    await runFor(1);
    expect(health.current.problem).toBe('Silent.');
    await vi.advanceTimersByTimeAsync(15 * MINUTE);
    expect(health.current.status).toBe('ok');
  });
});

describe('no sweep starts, scheduled or confirmed,', () => {
  const feeding = (current) => ({ inverter: { inputs: [{ input: 1, voltage: 30, current }] } });
  const swinger = { profile: 'iv-swinger-2' };
  const wired = { device: 'inverter' };
  test.for([
    ['above the 60 V of a PROVA', { series: 2 }, {}, {}, /92 V at -25 °C.*takes 60 V and 12 A/],
    ['above the 105 V of an IV Swinger', { series: 3 }, swinger, {}, /138 V.*takes 105 V and 13 A/],
    ['where only the cold Voc is too high', {}, { maxVoltage: 45 }, {}, /46 V at -25 °C/],
    ['where it is colder still', {}, { maxVoltage: 47 }, { sun: { ...NOON, moduleTemp: -40 } }, /47.8 V at -40 °C/],
    ['above the rated current', { parallel: 2 }, swinger, {}, /and 20 A, and/],
    ['where a cloud edge lifts Isc over it', {}, {}, { sun: { irradiance: 1300, moduleTemp: 25 } }, /and 13 A, and/],
    ['while the input shows current', wired, {}, feeding(0.4), /feeds 0.4 A into "inverter"/],
    ['while it shows a reverse current', wired, {}, feeding(-2), /feeds -2 A/],
  ])('%s', async ([, string, tracer, shown, message]) => {
    const { plant, sweeper, sweep, health, runFor } = rig({ ...string, isolated: true }, tracer);
    Object.assign(plant, shown);
    await runFor(20);
    expect(health.current.problem).toMatch(message);
    await expect(sweeper.request({ confirmed: true, measuredIdle: true })).rejects.toThrow(message);
    expect(sweep).not.toHaveBeenCalled();
  });

  test.for([
    ['a silent inverter', { inverter: null }],
    ['a missing input', { inverter: { inputs: [] } }],
    ['a missing current', feeding(null)],
  ])('with %s, until a technician has measured the string', async ([, shown]) => {
    const { plant, sweeper, sweep, runFor } = rig({ ...wired, isolated: true });
    Object.assign(plant, shown);
    await runFor(20);
    for (const assurances of [CONFIRMED, { measuredIdle: true }]) {
      await expect(sweeper.request(assurances)).rejects.toMatchObject({ code: 'input_unknown' });
    }
    expect(sweep).not.toHaveBeenCalled();
    await sweeper.request({ confirmed: true, measuredIdle: true });
    expect(sweep).toHaveBeenCalledOnce();
  });
});

describe('a request', () => {
  test('needs its confirmation each time', async () => {
    const { sweeper, sweep } = rig({ device: 'inverter' });
    expect(await sweeper.request(CONFIRMED)).toMatchObject({ points: CURVE, ...NOON });
    await expect(sweeper.request({})).rejects.toMatchObject({ code: 'unconfirmed' });
    expect(sweep).toHaveBeenCalledOnce();
  });

  test('follows a rating from the site file', async () => {
    const { sweeper } = rig({ series: 2 }, { maxVoltage: 100 });
    expect(await sweeper.request(CONFIRMED)).toMatchObject({ points: CURVE });
  });

  test('is not queued behind another, whose confirmation might be old by then', async () => {
    const { sweeper, sweep } = rig();
    const [, second] = await Promise.allSettled([sweeper.request(CONFIRMED), sweeper.request(CONFIRMED)]);
    expect(second.reason.code).toBe('busy');
    expect(sweep).toHaveBeenCalledOnce();
  });
});

test.for([
  ['a cloud', { irradiance: 700, moduleTemp: 44 }, { irradiance: 800, moduleTemp: 44.5 }, 0.25],
  ['a lost sensor', null, { irradiance: null, moduleTemp: 45 }, 0],
])('the weather is read again after the sweep, which shows %s', async ([, sun, sample, irradianceChange]) => {
  const { plant, sweeper, sweep, recorded } = rig();
  sweep.mockImplementation(async () => {
    plant.sun = sun;
    return CURVE;
  });
  await sweeper.request(CONFIRMED);
  expect(recorded).toMatchObject([{ sample, irradianceChange }]);
});
