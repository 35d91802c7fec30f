import { expect, test } from 'vitest';
import { median, sum } from '../../models/numeric.ts';
import { DAY, HOUR } from '../../models/time.ts';
import { PLAIN_DESIGN, PLAIN_INVERTER, PLAIN_MODULE, plainStrings } from './plain-design.ts';
import { simulatePlant } from './simulate-plant.ts';

const CLEAR = {
  ...PLAIN_DESIGN,
  days: 1,
  climate: { cloudiness: -10, warmth: 0 },
  meters: { ...PLAIN_DESIGN.meters, offset: 0, isSigned: true },
};
const ALWAYS = { from: 0, to: Number.POSITIVE_INFINITY };
const STRING_WATTS = 20 * PLAIN_MODULE.vmp * PLAIN_MODULE.imp;
const WINTER = Date.UTC(2025, 11, 20);
const TRACKING = { south: { maxRotation: 55, backtracks: true, groundCover: 0.4 } };

const run = (changes) =>
  [...simulatePlant({ ...CLEAR, ...changes }).observations()].map(({ sample, inverterState }) => ({
    ...sample,
    inverterState,
  }));
const inverter = (changes) => ({ inverters: { i1: { ...PLAIN_INVERTER, ...changes } } });
const of = (rows, id) => rows.filter(({ string }) => string === id);
const at = (rows, hour, id = 's1') => of(rows, id).find(({ time }) => time % DAY === hour * HOUR);
const energy = (rows) => sum(rows.map(({ voltage, current }) => voltage * current));
const peak = (rows) => Math.max(...of(rows, 's1').map(({ time }) => energy(rows.filter((row) => row.time === time))));

test('a healthy string follows its twin, and a year at 45° N yields what such plants do', () => {
  const design = {
    ...PLAIN_DESIGN,
    days: 365,
    intervalMinutes: 60,
    strings: plainStrings(1, 1),
    sensors: { irradiance: { plane: 'own' }, probe: {} },
  };
  const rows = run(design);
  const { twin } = simulatePlant(design).plant.strings.get('s1');
  const ratios = rows.filter(({ irradiance }) => irradiance > 400).map((row) => energy([row]) / twin.expect(row).pmp);
  expect(median(ratios)).toBeGreaterThan(0.9);
  expect(median(ratios)).toBeLessThan(1.03);
  // In kWh for each kW.
  expect(energy(rows) / STRING_WATTS).toBeGreaterThan(1100);
  expect(energy(rows) / STRING_WATTS).toBeLessThan(1600);
});

test('the south has its summer in December, and the sun rises in the east', () => {
  const south = { place: { latitude: -40, longitude: 0 }, planes: { south: { tilt: 20, azimuth: 0 } } };
  expect(energy(run({ ...south, start: WINTER }))).toBeGreaterThan(
    1.5 * energy(run({ ...south, start: WINTER - 182 * DAY })),
  );
  const east = run({ planes: { south: { tilt: 30, azimuth: 90 } } });
  expect(at(east, 9).current).toBeGreaterThan(2 * at(east, 15).current);
});

test('a run repeats, and a fault changes only its own string and days', () => {
  const design = {
    ...PLAIN_DESIGN,
    days: 4,
    strings: plainStrings(3, 1),
    sensors: { irradiance: { plane: 'own' }, air: true },
  };
  const span = { from: design.start + 1.4 * DAY, to: design.start + 2.6 * DAY };
  const faults = [{ ...span, verdict: 'open_circuit', strings: ['s2'], lost: 1, reads: 'zero' }];
  const [healthy, faulty] = [run(design), run({ ...design, faults })];
  const { observations } = simulatePlant(design);
  expect([...observations()]).toEqual([...observations()]);
  const outside = ({ time }) => time < span.from || time > design.start + 3 * DAY;
  expect(faulty.filter(outside)).toEqual(healthy.filter(outside));
  const others = ({ string, time }) => string !== 's2' && Math.abs((time % DAY) - 12 * HOUR) < 4 * HOUR;
  expect(faulty.filter(others)).toEqual(healthy.filter(others));
  expect(
    at(
      faulty.filter(({ time }) => time > span.from),
      12,
      's2',
    ).voltage,
  ).toBe(0);
});

test('shorted modules lower a lone string’s voltage, and on a shared voltage its current, even below zero', () => {
  const faults = [{ ...ALWAYS, verdict: 'short_circuit', strings: ['s1'], substrings: 18 }];
  const alone = run({ faults, strings: plainStrings(2, 1) });
  expect(at(alone, 12).voltage / at(alone, 12, 's2').voltage).toBeCloseTo(0.7, 1);
  const strings = plainStrings(16, 16);
  const shared = run({ faults, strings });
  expect(at(shared, 12).voltage).toBe(at(shared, 12, 's2').voltage);
  expect(at(shared, 12).current).toBeLessThan(-1);
  expect(at(run({ faults, strings, ...inverter({ blockingDiodes: true }) }), 12).current).toBeCloseTo(0, 1);
});

test('a stopped inverter stands at open circuit, where the currents of a bus add up to nothing', () => {
  const outage = { ...ALWAYS, verdict: 'outage', inverters: ['i1'], reads: 'voc' };
  const rows = run({ faults: [outage, { ...ALWAYS, verdict: 'short_circuit', strings: ['s1'], substrings: 3 }] });
  expect(at(rows, 12).voltage).toBeGreaterThan(1.12 * at(run({}), 12).voltage);
  expect(at(rows, 12).current).toBeLessThan(-1);
  expect(Math.abs(sum(CLEAR.strings.map(({ id }) => at(rows, 12, id).current)))).toBeLessThan(0.2);
  expect(at(run({ faults: [{ ...outage, reads: 'empty' }] }), 12).current).toBeNull();
  const dropouts = { minutesOn: 15, minutesOff: 5 };
  const share =
    energy(run({ intervalMinutes: 2, faults: [{ ...outage, dropouts }] })) / energy(run({ intervalMinutes: 2 }));
  expect(share).toBeCloseTo(0.75, 1);
});

test('clipping and export limits cap the power, on all trackers or on one after another', () => {
  const strings = plainStrings(2, 1);
  expect(peak(run({ strings, ...inverter({ oversizing: 1.5 }) })) / (2 * STRING_WATTS)).toBeCloseTo(1 / 1.5, 1);
  const limited = { strings, exportLimit: { share: 0.6 } };
  const [even, inTurn] = [false, true].map((shedsInTurn) =>
    run({ ...limited, ...inverter({ oversizing: 1, shedsInTurn, reportsState: true }) }),
  );
  for (const rows of [even, inTurn]) expect(peak(rows) / (2 * STRING_WATTS)).toBeCloseTo(0.6, 1);
  expect([7, 12].map((hour) => at(even, hour).inverterState)).toEqual(['running', 'throttled']);
  expect(at(even, 12).current / at(even, 12, 's2').current).toBeCloseTo(1, 0);
  expect(at(inTurn, 12).current / at(inTurn, 12, 's2').current).toBeLessThan(0.5);
  const battery = run({ strings, exportLimit: { share: 0, houseLoad: 0.05, batteryHours: 2 } });
  expect(at(battery, 10).current).toBeGreaterThan(3 * at(battery, 14).current);
});

test('winter row shade takes nearly all of a string behind the front row, and summer has none', () => {
  const row = { groundCover: 0.55, tiers: 2, tier: 0, isPortrait: false };
  const rows = {
    place: { latitude: 52, longitude: 0 },
    strings: plainStrings(8, 8, (index) => (index === 0 ? { row } : {})),
  };
  const [winter, summer] = [run({ ...rows, start: WINTER }), run(rows)];
  expect(at(winter, 12).current).toBeLessThan(0.05 * at(winter, 12, 's2').current);
  expect(at(summer, 12).current / at(summer, 12, 's2').current).toBeCloseTo(1, 1);
});

test('a chimney lowers the voltage at its hours, unless the tracker stays on the nearest peak', () => {
  const obstacles = [{ strings: ['s1'], azimuth: 180, width: 60, height: 80, share: 0.25, opacity: 1 }];
  const [free, shaded] = [[], obstacles].map((own) => run({ obstacles: own, strings: plainStrings(1, 1) }));
  expect(at(shaded, 12).voltage / at(free, 12).voltage).toBeCloseTo(0.74, 1);
  expect(at(shaded, 9)).toEqual(at(free, 9));
  const sudden = { faults: [{ ...obstacles[0], verdict: 'shading', from: CLEAR.start + 11.9 * HOUR, to: ALWAYS.to }] };
  const stuck = run({ ...sudden, strings: plainStrings(1, 1), ...inverter({ scans: false }) });
  expect(at(stuck, 12).voltage).toBeGreaterThan(at(free, 12).voltage);
  expect(at(stuck, 12).current).toBeLessThan(0.3 * at(free, 12).current);
});

test('a row that is stuck facing west loses its mornings', () => {
  const rows = run({ planes: TRACKING, faults: [{ ...ALWAYS, verdict: 'misaligned', strings: ['s1'], rotation: 40 }] });
  expect(at(rows, 9).current).toBeLessThan(0.3 * at(rows, 9, 's2').current);
  expect(at(rows, 15).current / at(rows, 15, 's2').current).toBeCloseTo(1, 1);
});

test('dirt builds up until it rains, and snow leaves string by string', () => {
  const storm = (start, day) => [{ from: start + day * DAY, to: start + (day + 0.3) * DAY }];
  const onDay = (rows, day) => rows.filter(({ time }) => Math.floor((time - rows[0].time) / DAY) === day);
  const dry = { days: 12, intervalMinutes: 60, climate: { ...CLEAR.climate, storms: storm(CLEAR.start, 10) } };
  const [clean, dirty] = [run(dry), run({ ...dry, dirtPerDay: 0.01 })];
  const kept = (day) => energy(onDay(dirty, day)) / energy(onDay(clean, day));
  expect(kept(9)).toBeCloseTo(0.91, 1);
  expect(kept(11)).toBeGreaterThan(0.98);

  const cold = {
    start: WINTER,
    days: 8,
    intervalMinutes: 30,
    climate: { cloudiness: -10, warmth: -4, storms: storm(WINTER, 0) },
  };
  const [bare, snowy] = [run(cold), run({ ...cold, holdsSnow: true })];
  expect(at(snowy, 10).current).toBeLessThan(0.1 * at(bare, 10).current);
  const lost = CLEAR.strings.map(({ id }) => energy(of(bare, id)) - energy(of(snowy, id)));
  expect(Math.max(...lost)).toBeGreaterThan(1.3 * Math.min(...lost));
  expect(onDay(snowy, 7)).toEqual(onDay(bare, 7));
});

test('sensors die and probes stick or come off, and night rows can be left out', () => {
  const span = { from: CLEAR.start + 12 * HOUR, to: ALWAYS.to };
  const sensors = (reads) => ({
    irradiance: { plane: 'own', dead: { ...span, reads: null } },
    probe: { failed: { ...span, reads } },
    air: true,
  });
  const [loose, stuck] = ['air', -40].map((reads) => run({ sensors: sensors(reads), hasNightRows: false }));
  expect(at(loose, 11).irradiance).toBeGreaterThan(800);
  expect(at(loose, 11).moduleTemp - at(loose, 11).ambientTemp).toBeGreaterThan(12);
  expect(at(loose, 13).moduleTemp - at(loose, 13).ambientTemp).toBeLessThan(6);
  expect(at(stuck, 13)).toMatchObject({ irradiance: null, moduleTemp: -40 });
  expect(at(stuck, 1)).toBeUndefined();
});

test('a fault’s size is the share of the energy that it takes', () => {
  const span = { from: CLEAR.start, to: CLEAR.start + DAY };
  const faults = [
    { ...span, verdict: 'soiling', strings: ['s1'], loss: 0.1 },
    { ...span, verdict: 'open_circuit', strings: ['s2'], lost: 1, reads: 'bus' },
    { ...span, verdict: 'short_circuit', strings: ['s3'], substrings: 3 },
  ];
  const strings = plainStrings(3, 1, (index) => ({ parallel: index === 1 ? 4 : 1 }));
  const sizes = simulatePlant({ ...CLEAR, strings, faults }).faults.map(({ size }) => size);
  expect(sizes).toEqual([0.1, 0.25, 0.05].map((size) => expect.closeTo(size, 2)));
});

test('a fault on a string that the plant lacks is refused', () => {
  const faults = [{ ...ALWAYS, verdict: 'degradation', strings: ['s9'], ohms: 1 }];
  expect(() => simulatePlant({ ...CLEAR, faults })).toThrow('no string "s9"');
});
