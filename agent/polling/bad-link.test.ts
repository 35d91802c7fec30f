import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { expect, test, vi } from 'vitest';
import { replyFrom } from '../../firmware-bridge/devices.fixture.ts';
import { LINKS, passSeconds, virtualLine } from '../../firmware-bridge/modbus/virtual-line.fixture.ts';
import { scratchFile } from '../../testing/scratch.ts';
import { Health } from '../health.ts';
import { testSite } from '../site/site.fixture.ts';
import { inverterRegisters, sensorRegisters, startField } from './field.fixture.ts';

const POLLS = 10_000;
const CYCLE_SECONDS = 10;
/** Past the timeout of 2 s and the time that the longest frame takes. */
const SURELY_LATE_MS = 2400;
/** The share of requests that each fault hits. */
const RATES = {
  dropped: 0.05,
  late: 0.05,
  slow: 0.05,
  corrupted: 0.05,
  cut: 0.02,
  noise: 0.03,
  split: 0.3,
  echoed: 0.1,
};

/** A string monitor whose reads all have the same length: the worst case for a late reply. */
const MONITOR = {
  name: 'monitor',
  maker: 'Test',
  model: 'Monitor',
  table: 'input',
  mostRegistersPerRead: 2,
  inputs: [
    { count: 2, voltage: { address: 0, exponent: -1, step: 2 }, current: { address: 1, exponent: -2, step: 2 } },
  ],
};
const TRUTH = { s1: [300, 3], s2: [400, 4], s3: [500, 5], s4: [600, 6] };
const WEATHER = { irradiance: 800, moduleTemp: 40 };

/** By unit. Every value is the truth plus `extra`. */
function devicesWith(extra) {
  const [s1, s2, s3, s4] = Object.values(TRUTH).map(([volts, amps]) => ({
    voltage: volts + extra,
    current: amps + extra,
  }));
  const words = [s3, s4].flatMap(({ voltage, current }) => [10 * voltage, 100 * current].map(Math.round));
  return {
    1: inverterRegisters({ state: 'running', acPower: 2500, inputs: [s1, s2] }),
    2: { get: (address) => words[address] },
    3: sensorRegisters(WEATHER.irradiance + extra, WEATHER.moduleTemp + extra),
  };
}
/** Values change all the time, as real ones do. A late reply holds values that are possible, but never true. */
const TIMELY = [0, 0.1, 0.2].map(devicesWith);
const LATE = devicesWith(9);
const isTrue = (value, truth) =>
  value === null || [0, 0.1, 0.2].some((extra) => Math.abs(value - truth - extra) < 1e-6);

function badLine(kind, random, link) {
  const hits = (fault) => performance.now() < link.soundAt && random() < RATES[fault] && ++link.faults[fault];
  const below = (limit) => Math.floor(limit * random());
  const lastReplyAt = {};
  let wireFreeAt = 0;
  const transmit = (line, frame) => {
    // Modbus TCP has no checksum of its own: TCP keeps its data whole, and a stream that is cut stays cut.
    if (hits('corrupted')) frame[below(kind === 'tcp' ? 9 : frame.length)] ^= 1 + below(255);
    const isCut = hits('cut');
    const bytes = Buffer.concat([
      Buffer.alloc(hits('noise') ? 3 : 0, below(256)),
      isCut ? frame.subarray(0, below(frame.length)) : frame,
    ]);
    const pieces = hits('split') ? [0, below(bytes.length)] : [0];
    for (const [index, start] of pieces.entries()) {
      wireFreeAt = Math.max(wireFreeAt, performance.now()) + (index > 0 ? 1 + below(30) : 0);
      const isLast = index === pieces.length - 1;
      setTimeout(() => {
        line.send(bytes.subarray(start, pieces[index + 1]));
        if (isLast && isCut && kind === 'tcp') line.hangUp();
      }, wireFreeAt - performance.now());
    }
  };
  return virtualLine(kind, ({ unit, pdu, bytes, line }) => {
    const now = performance.now();
    if (hits('echoed')) setTimeout(() => transmit(line, Buffer.from(bytes)), 1);
    if (hits('dropped')) return;
    const delay = hits('late') ? 2000 + below(25_000) : hits('slow') ? below(2400) : 0;
    // A unit answers in order.
    lastReplyAt[unit] = Math.max(now + 20, Math.min(now + delay, link.soundAt), (lastReplyAt[unit] ?? 0) + 1);
    const devices = lastReplyAt[unit] - now > SURELY_LATE_MS ? LATE : TIMELY[below(TIMELY.length)];
    setTimeout(() => transmit(line, line.frame(unit, replyFrom(devices[unit], pdu))), lastReplyAt[unit] - now);
  });
}

test.for(['serial', 'tcp'])('10,000 polls over a bad %s link store no wrong value, and recover', async (kind) => {
  const generator = xoroshiro128plus(Number(process.env.STRINGWATCH_TEST_SEED ?? 1));
  const link = { soundAt: 0, faults: Object.fromEntries(Object.keys(RATES).map((fault) => [fault, 0])) };
  badLine(kind, () => uniformFloat64(generator), link);
  const polls = { succeeded: 0, failed: 0 };
  for (const outcome of Object.keys(polls)) {
    vi.spyOn(Health.prototype, outcome).mockImplementation(
      () => void (performance.now() < link.soundAt && polls[outcome]++),
    );
  }
  const inputs = [
    ['inverter', 1],
    ['inverter', 2],
    ['monitor', 1],
    ['monitor', 2],
  ];
  const strings = Object.fromEntries(inputs.map(([device, input], index) => [`s${index + 1}`, { device, input }]));
  const profiles = {
    inverter: 'sunspec',
    monitor: scratchFile('monitor.json', JSON.stringify(MONITOR)),
    sun: 'imt-si-rs485',
  };
  const devices = Object.entries(profiles).map(([id, profile], index) => [
    id,
    { profile, ...LINKS[kind], unit: index + 1 },
  ]);
  const { stored } = startField(
    testSite(strings, { devices: Object.fromEntries(devices), pollSeconds: CYCLE_SECONDS }),
  );

  const counts = { spells: 0, complete: 0, wrong: 0, unrecovered: 0 };
  const isComplete = ({ sample }) =>
    ['voltage', 'current', 'irradiance', 'moduleTemp'].every((key) => sample[key] !== null);
  while (polls.succeeded + polls.failed < POLLS) {
    const badSeconds = CYCLE_SECONDS * (5 + 50 * uniformFloat64(generator));
    link.soundAt = performance.now() + 1000 * badSeconds;
    await passSeconds(badSeconds);
    const whileBad = stored.length;
    await passSeconds(2 * CYCLE_SECONDS);
    const recovered = new Set(stored.slice(whileBad).flatMap((each) => (isComplete(each) ? each.sample.string : [])));
    counts.spells++;
    counts.complete += stored.slice(0, whileBad).filter(isComplete).length;
    if (recovered.size < inputs.length) counts.unrecovered++;
    for (const { sample } of stored.splice(0)) {
      const truth = { voltage: TRUTH[sample.string][0], current: TRUTH[sample.string][1], ...WEATHER };
      if (!Object.entries(truth).every(([key, value]) => isTrue(sample[key], value))) counts.wrong++;
    }
  }
  const summary = JSON.stringify({ ...counts, ...polls, ...link.faults });
  if (process.env.STRINGWATCH_TEST_SEED) console.log(kind, summary);
  expect(counts, summary).toMatchObject({ wrong: 0, unrecovered: 0 });
  expect(Math.min(...Object.values(link.faults), polls.failed), summary).toBeGreaterThan(200);
  expect(counts.complete, summary).toBeGreaterThan(POLLS / 4);
});
