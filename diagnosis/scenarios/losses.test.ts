import { describe, expect, test } from 'vitest';
import { DAY } from '../../models/time.ts';
import {
  APART,
  at,
  CLEAR,
  dayIncidentsOn,
  days,
  expectWithin,
  incidentsOn,
  isCallOut,
  only,
  plainStrings,
  SENSORS,
  told,
} from './scenario.fixture.ts';

const SHORT = { verdict: 'short_circuit', substrings: 6 };
const LONE = { strings: plainStrings(1, 1) };

describe.for([
  ['with sensors', SENSORS],
  ['with no sensor', {}],
])('on a shared voltage, %s', ([, sensors]) => {
  test.for([
    ['a short', SHORT, 1, true],
    ['a resistance', { verdict: 'degradation', ohms: 10 }, 1, true],
    ['dirt', { verdict: 'soiling', loss: 0.1 }, 1, false],
    ['an open string of two', { verdict: 'open_circuit', lost: 1, reads: 'bus' }, 2, true],
  ])(
    '%s is found and named within a week, and closed within a week of its repair',
    async ([, fault, parallel, callsOut]) => {
      const faults = [{ ...fault, strings: ['s2'], ...days(14, 22) }];
      const strings = plainStrings(4, 4, () => ({ parallel }));
      const incident = only(await dayIncidentsOn({ days: 29, strings, sensors, faults }));
      expect(incident).toMatchObject({ string: 's2', verdict: fault.verdict });
      expect(isCallOut(incident)).toBe(callsOut);
      expectWithin(incident.opened, at(14), 7 * DAY);
      expectWithin(incident.closed, at(22), 7 * DAY);
    },
  );
});

test('a stuck tracker is misaligned', async () => {
  const planes = { south: { maxRotation: 55, backtracks: true, groundCover: 0.35 } };
  const faults = [{ verdict: 'misaligned', strings: ['s2'], rotation: -35, ...days(14) }];
  const incident = only(await dayIncidentsOn({ ...APART, planes, faults }));
  expect(incident).toMatchObject({ string: 's2', verdict: 'misaligned', closed: null });
  expect(isCallOut(incident)).toBe(true);
});

test('a string that leaves the morning shade before its neighbours raises nothing', async () => {
  const obstacles = [{ strings: ['s2', 's3', 's4'], azimuth: 85, width: 50, height: 28, share: 1, opacity: 1 }];
  const incidents = await incidentsOn({ ...APART, days: 14, sensors: SENSORS, obstacles });
  expect(told(incidents.filter((one) => one.strings.includes('s1') || isCallOut(one)))).toEqual([]);
});

test('a chimney is one minor incident, which gives its hours', async () => {
  // The sun stands behind it from about 13:30 to 15:30.
  const obstacles = [{ strings: ['s2'], azimuth: 238, width: 36, height: 70, share: 0.4, opacity: 1 }];
  const incident = only(await dayIncidentsOn({ ...APART, climate: CLEAR, obstacles }));
  expect(incident).toMatchObject({ string: 's2', verdict: 'shading', severity: 'minor' });
  const { from, to } = incident.hours;
  expect(from >= '12:30' && from <= '14:15' && to >= '14:45' && to <= '16:30', `${from} to ${to}`).toBe(true);
});

test('a healthy lone string with no sensor raises nothing', async () => {
  expect(told(await incidentsOn({ ...LONE, days: 30 }))).toEqual([]);
});

test('a lone string with no sensor shows its shorted modules', async () => {
  const faults = [{ ...SHORT, substrings: 12, strings: ['s1'], ...days(16) }];
  const incident = only(await incidentsOn({ ...LONE, days: 23, faults }));
  expect(incident.verdict).toBe('short_circuit');
  expect(isCallOut(incident)).toBe(true);
});

test('a lone string with no sensor shows an afternoon without current', async () => {
  const faults = [{ verdict: 'outage', inverters: ['i1'], reads: 'voc', from: at(10, 12), to: at(11) }];
  const incident = only(await incidentsOn({ ...LONE, days: 13, climate: CLEAR, faults }));
  expect(incident.verdict).toBe('outage');
  expectWithin(incident.opened, at(10, 12), DAY / 2);
});

test('a string that is weak from the first day is found beside its neighbours', async () => {
  const faults = [{ ...SHORT, substrings: 9, strings: ['s2'], ...days(-1) }];
  const incident = only(await dayIncidentsOn({ ...APART, faults }));
  expect(incident).toMatchObject({ string: 's2', verdict: 'short_circuit', closed: null });
  expect(isCallOut(incident)).toBe(true);
});

test('a loss that creeps in over two months does not become the baseline', async () => {
  const faults = [{ verdict: 'soiling', loss: 0.12, rampDays: 60, strings: ['s2'], ...days(12) }];
  const incidents = await dayIncidentsOn({ days: 85, intervalMinutes: 30, faults });
  // Each time that a minor loss doubles, it is a new incident.
  expect(new Set(incidents.map(({ string }) => string))).toEqual(new Set(['s2']));
  expectWithin(incidents[0].opened, at(12), 45 * DAY);
  expect(incidents.at(-1).closed).toBeNull();
});

test.for([
  ['a row each hour', { intervalMinutes: 60 }],
  ['no location', { tellsPlace: false, place: { latitude: 35, longitude: 140 } }],
])('with %s, a short and a stop are found, and nothing else', async ([, changes]) => {
  const faults = [
    { ...SHORT, strings: ['s2'], ...days(14) },
    { verdict: 'outage', inverters: ['i4'], reads: 'voc', ...days(8, 11) },
  ];
  const incidents = await dayIncidentsOn({ ...APART, faults, ...changes });
  expect(
    incidents.map((one) => [one.string, one.verdict, isCallOut(one)]),
    told(incidents).join('\n'),
  ).toEqual([
    ['s4', 'outage', true],
    ['s2', 'short_circuit', true],
  ]);
});
