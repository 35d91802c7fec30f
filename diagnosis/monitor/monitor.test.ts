// Faults put into four simulated strings under a clear sky, and the incidents that they become.
import { expect, test } from 'vitest';
import { replay } from '../../agent/replay.ts';
import { readingOf, testSite } from '../../agent/site/site.fixture.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { DAY, HOUR, MINUTE } from '../../models/time.ts';
import { noteDevice } from '../incidents/device-signs.ts';
import { Monitor } from './monitor.ts';

const bundle = await readBundle();
const STRINGS = ['s1', 's2', 's3', 's4'];
const site = testSite(Object.fromEntries(STRINGS.map((id) => [id, {}])), {
  site: { name: 'Test field', timezone: 'UTC', energyPrice: 0.2, currency: 'EUR' },
  devices: { inverter: { profile: 'sunspec', tcp: '127.0.0.1:1' } },
});
const START = Date.UTC(2026, 5, 1);
const NOON = 12 * HOUR;
const SHORT = { voltage: 0.8 };

/** `change(string, elapsed)` gives factors on the voltage, current and irradiance, or null for a healthy reading. */
function* readings({ from = 0, to, step = 10 * MINUTE, hasSensors = true, noon = 1000 }, change) {
  let count = 0;
  const jitter = (size) => 1 + size * Math.sin((++count) ** 2);
  for (let elapsed = from; elapsed < to; elapsed += step) {
    const irradiance = noon * Math.sin((Math.PI * ((elapsed % DAY) - 6 * HOUR)) / (12 * HOUR));
    if (irradiance < 20) continue;
    const moduleTemp = 18 + 0.03 * irradiance;
    const { vmp, imp } = site.strings.get('s1').twin.expect({ irradiance, moduleTemp });
    for (const string of STRINGS) {
      const { voltage = 1, current = 1, sensor = 1, probe = moduleTemp } = change(string, elapsed) ?? {};
      yield readingOf({
        string,
        time: START + elapsed,
        voltage: 0.985 * vmp * voltage * jitter(0.003),
        current: 0.98 * imp * current * jitter(0.004),
        irradiance: hasSensors ? irradiance * sensor : null,
        moduleTemp: hasSensors ? probe : null,
      });
    }
  }
}

async function watch(span, change, monitor = new Monitor(site, bundle)) {
  const verdicts = [];
  for await (const batch of replay(readings(span, change), monitor)) verdicts.push(...batch.verdicts);
  return { monitor, verdicts, incidents: monitor.book.takeAll() };
}

const on = (string, from, to, factors) => (own, elapsed) =>
  own === string && elapsed >= from && elapsed < to ? factors : null;
const elapsedAt = (time) => Date.parse(time) - START;
const stillOpen = (incidents) => incidents.filter(({ closed }) => !closed);
const AROUND_NOON = { from: 11 * HOUR, to: 14 * HOUR, step: 20_000 };

test.for([
  ['short_circuit', SHORT, true],
  ['short_circuit', SHORT, false],
  ['open_circuit', { voltage: 1, current: 0 }, true],
  ['open_circuit', { voltage: 0, current: 0 }, false],
])(
  '%s opens within three minutes, and closes after it ends (%j, sensors: %s)',
  async ([verdict, factors, hasSensors]) => {
    const { incidents } = await watch({ ...AROUND_NOON, hasSensors }, on('s2', NOON, NOON + HOUR, factors));
    expect(incidents).toMatchObject([{ string: 's2', verdict }]);
    expect(elapsedAt(incidents[0].opened) - NOON).toBeLessThanOrEqual(3 * MINUTE);
    expect(elapsedAt(incidents[0].closed)).toBeGreaterThanOrEqual(NOON + HOUR);
  },
);

test('an incident gives its extent, and the energy and money lost', async () => {
  const [incident] = (await watch(AROUND_NOON, on('s2', NOON, NOON + HOUR, SHORT))).incidents;
  const healthy = [...readings({ from: NOON, to: NOON + HOUR, step: MINUTE }, () => null)];
  const kilowatts =
    healthy.reduce((total, { voltage, current }) => total + voltage * current, 0) / healthy.length / 1000;
  expect(incident.extent).toMatch(/2 of 10 modules/);
  expect(incident.energyLost / (0.2 * kilowatts)).toBeCloseTo(1, 0.7);
  expect(incident.moneyLost).toBeCloseTo(0.2 * incident.energyLost, 1);
});

test('a glitch raises nothing, and a fault that comes and goes is one incident', async () => {
  expect((await watch(AROUND_NOON, on('s2', NOON, NOON + 30_000, SHORT))).incidents).toEqual([]);
  const flapping = (string, elapsed) => (string === 's2' && Math.floor(elapsed / (5 * MINUTE)) % 2 ? SHORT : null);
  const { incidents } = await watch(AROUND_NOON, flapping);
  expect(incidents).toMatchObject([{ string: 's2', verdict: 'short_circuit' }]);
});

test('a fault from the first day stays one open incident through nights, a gap and a restart', async () => {
  const always = on('s3', 0, 99 * DAY, SHORT);
  const { monitor, incidents: before } = await watch({ to: 4 * DAY }, always);
  const restarted = new Monitor(site, bundle, JSON.parse(JSON.stringify(monitor.state)));
  const { incidents, verdicts } = await watch({ from: 7 * DAY, to: 9 * DAY }, always, restarted);
  const hardware = (all) => all.filter(({ verdict }) => verdict === 'short_circuit');
  expect(hardware(before)).toHaveLength(1);
  expect(stillOpen(incidents)).toMatchObject([{ id: hardware(before)[0].id, string: 's3', closed: null }]);
  expect(
    verdicts.find(({ string, irradiance }) => string === 's1' && irradiance > 500).calibration.voltage,
  ).toBeCloseTo(-0.015, 2);
});

test('a loss that creeps in over two months is not learnt as healthy, until the string is reset', async () => {
  const creeping = (string, elapsed) =>
    string === 's1' ? { voltage: 1 - 0.001 * Math.max(0, elapsed / DAY - 5) } : null;
  const { monitor, incidents } = await watch({ to: 55 * DAY, step: 20 * MINUTE }, creeping);
  expect(incidents).toMatchObject([
    { string: 's1', verdict: expect.stringMatching(/degradation|short_circuit/), closed: null },
  ]);
  monitor.recalibrate('s1');
  const { verdicts } = await watch({ from: 55 * DAY + NOON, to: 55 * DAY + NOON + 1 }, () => null, monitor);
  expect(verdicts.map(({ calibration }) => calibration === null)).toEqual([true, false, false, false]);
});

test('under a dull sky a short outlasts any shadow, and a shadow that bypasses as much stays shade', async () => {
  const change = (string, elapsed) =>
    on('s1', 9 * HOUR, DAY, SHORT)(string, elapsed) ?? on('s2', 14 * HOUR, 16 * HOUR, SHORT)(string, elapsed);
  const { incidents } = await watch({ to: DAY, noon: 550 }, change);
  expect(stillOpen(incidents)).toMatchObject([{ string: 's1', verdict: 'short_circuit' }]);
  expect(incidents.filter(({ string }) => string === 's2')).toMatchObject([{ verdict: 'shading' }]);
});

test('an event on all strings is one incident', async () => {
  const { incidents } = await watch(AROUND_NOON, (_, elapsed) => (elapsed > NOON ? { voltage: 0.7 } : null));
  expect(incidents).toMatchObject([{ string: null, strings: STRINGS }]);
});

test.for([
  ['a dirty irradiance sensor', { sensor: 0.82 }],
  ['a temperature probe that has come off', { probe: 18 }],
])('%s is its own incident, and no fault of a string', async ([, factors]) => {
  const { incidents } = await watch({ to: 8 * DAY }, (_, elapsed) => (elapsed > 5 * DAY ? factors : null));
  expect(stillOpen(incidents)).toMatchObject([{ verdict: 'sensor_fault', string: null }]);
});

test('dirt that stays all day is told from shade that returns each afternoon', async () => {
  const change = (string, elapsed) => {
    if (elapsed < 4 * DAY) return null;
    const isAfternoon = elapsed % DAY > 14 * HOUR && elapsed % DAY < 16 * HOUR;
    return { s1: { current: 0.89 }, s2: isAfternoon ? { current: 0.5, voltage: 1.06 } : null }[string];
  };
  const { incidents } = await watch({ to: 10 * DAY }, change);
  expect(Object.fromEntries(stillOpen(incidents).map(({ string, verdict }) => [string, verdict]))).toEqual({
    s1: 'soiling',
    s2: 'shading',
  });
});

test('a sensor that sees more of a low sun than the modules do raises no shade', async () => {
  const isLow = (elapsed) => Math.abs((elapsed % DAY) - NOON) > 4 * HOUR;
  const { verdicts, incidents } = await watch({ to: 8 * DAY }, (_, elapsed) => ({
    current: isLow(elapsed) ? 0.83 : 0.97,
  }));
  expect([verdicts.some(({ verdict }) => verdict === 'shading'), incidents]).toEqual([true, []]);
});

test('a silent device and its own alarm are incidents, and its sleep is none', () => {
  const { book } = new Monitor(site, bundle);
  let time = START;
  const hold = (status, alarms = []) => {
    for (let step = 0; step < 10; step++, time += MINUTE)
      noteDevice(book, 'inverter', { status, problem: 'No reply.', alarms }, time, MINUTE);
    return book.openIncidents().map(({ verdict }) => verdict);
  };
  expect([hold('asleep'), hold('failing'), hold('ok', ['ground_fault']), hold('ok')]).toEqual([
    [],
    ['device_offline'],
    ['device_alarm'],
    [],
  ]);
});
