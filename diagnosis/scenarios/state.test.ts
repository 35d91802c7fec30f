import { expect, test } from 'vitest';
import { HOUR } from '../../models/time.ts';
import { judgeDays, slotDays } from '../../trainer/plants/judge-days.ts';
import { DayJudge } from '../day-judge.ts';
import { modelNamer } from '../findings/days/cause.ts';
import { incidentsOf } from '../incidents/incidents-of.ts';
import { APART, at, bundle, days, only, SENSORS, simulate, told, watch } from './scenario.fixture.ts';

const namer = modelNamer(bundle);
const SHORT = { verdict: 'short_circuit', substrings: 6, strings: ['s2'] };
const troubled = simulate({
  ...APART,
  days: 26,
  sensors: { ...SENSORS, irradiance: { plane: 'own', dead: { ...days(18, 23), reads: 0 } } },
  obstacles: [{ strings: ['s1'], azimuth: 238, width: 36, height: 70, share: 0.4, opacity: 1 }],
  faults: [
    { ...SHORT, ...days(12, 22) },
    { verdict: 'outage', inverters: ['i4'], reads: 'voc', from: at(9, 9), to: at(11, 12) },
  ],
});
const { plant } = troubled;
const records = [...slotDays(plant, troubled.observations)];
const findings = await judgeDays(plant, records, namer);
const throughJson = (value) => JSON.parse(JSON.stringify(value));

test('the plant of these tests keeps stops, losses and sensors busy', () => {
  expect(new Set(findings.map(({ source }) => source))).toEqual(new Set(['stop', 'day', 'sensor']));
});

test('a state that goes through JSON each night gives the same findings', async () => {
  let state = null;
  for (const record of records) {
    const judge = new DayJudge(plant, namer, state);
    await judge.closeDay(record);
    state = throughJson(judge.state);
  }
  expect(new DayJudge(plant, namer, state).findings()).toEqual(findings);
});

test('a state of another site file is dropped', async () => {
  const judge = new DayJudge(plant, namer);
  await judge.closeDay(records[0]);
  expect(new DayJudge({ ...plant, energyPrice: 0.2 }, namer, judge.state).state.day).toBe(records[0].day);
  expect(new DayJudge({ ...plant, location: null }, namer, judge.state).state.day).toBeNull();
});

test('asking about a day that is not over leaves the state as it was', async () => {
  const judge = new DayJudge(plant, namer);
  for (const [day, record] of records.entries()) {
    const before = JSON.stringify(judge.state);
    const slots = record.slots.filter(({ start }) => start < at(day, 15));
    const sofar = judge.findings({ ...record, slots, resets: [{ string: 's2', time: at(day, 14) }] });
    expect(JSON.stringify(judge.state)).toBe(before);
    if (day === 10) expect(sofar).not.toEqual(judge.findings());
    await judge.closeDay(record);
  }
  expect(judge.findings()).toEqual(findings);
});

test('a stop shows before its first day is over', async () => {
  const judge = new DayJudge(plant, namer);
  for (const record of records.slice(0, 9)) await judge.closeDay(record);
  const slots = records[9].slots.filter(({ start }) => start < at(9, 15));
  expect(judge.findings({ ...records[9], slots }).filter(({ source }) => source === 'stop')).toMatchObject([
    { strings: ['s4'] },
  ]);
});

test('no incident opens by what comes later: fewer days give the same times', async () => {
  const openings = (incidents, end) =>
    incidents.filter(({ opened }) => Date.parse(opened) < end).map(({ opened, strings }) => [opened, strings[0]]);
  const all = await watch(troubled);
  expect(all.length).toBeGreaterThanOrEqual(3);
  for (const end of [10, 14, 19].map((day) => at(day))) {
    const observations = troubled.observations.filter(({ sample }) => sample.time < end);
    expect(openings(await watch({ plant, observations }), Number.POSITIVE_INFINITY)).toEqual(openings(all, end));
  }
});

test('one row dated 2062 silences no string, and raises nothing', async () => {
  const { sample } = troubled.observations.find(({ sample }) => sample.string === 's2' && sample.time >= at(3, 12));
  const stray = { sample: { ...sample, time: Date.UTC(2062, 4, 4) + 12 * HOUR } };
  const withStray = await judgeDays(plant, [...records, ...slotDays(plant, [stray])], namer);
  expect(told(incidentsOf(withStray, plant))).toEqual(told(incidentsOf(findings, plant)));
});

test('a reset closes a loss, and the string learns its new level', async () => {
  const small = simulate({
    days: 42,
    intervalMinutes: 30,
    faults: [{ verdict: 'soiling', loss: 0.035, strings: ['s2'], ...days(14) }],
  });
  const all = [...slotDays(small.plant, small.observations)];
  const incidentsWith = async (resets) => {
    const edited = all.with(25, { ...all[25], resets });
    return incidentsOf(await judgeDays(small.plant, edited, namer), small.plant);
  };
  expect(only(await incidentsWith([]))).toMatchObject({ string: 's2', closed: null });
  const reset = only(await incidentsWith([{ string: 's2', time: at(25, 22) }]));
  expect(reset.closed).toBe(new Date(at(25, 22)).toISOString());
});
