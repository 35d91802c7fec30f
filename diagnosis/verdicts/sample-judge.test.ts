import { readFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { readingOf, sweepOf, testSite } from '../../agent/site/site.fixture.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { NOON as BRIGHT, curveOf } from '../../models/module.fixture.ts';
import { voltageAt } from '../../models/physics/single-diode.ts';
import { DAY, HOUR, MINUTE } from '../../models/time.ts';
import { Random } from '../../trainer/random.ts';
import { fieldOf, NOON, observationsOf, on, SHORT, START } from './field.fixture.ts';
import { SampleJudge } from './sample-judge.ts';

const bundle = await readBundle();
const [lone, four] = [fieldOf(1), fieldOf(4)];
const MIDDAY = { from: 10 * HOUR, to: 14 * HOUR };
const verdictsOf = async (judge, observations) => (await judge.observe(observations)).map(({ verdict }) => verdict);
const judged = (plant, span, change) => verdictsOf(new SampleJudge(plant, bundle), observationsOf(plant, span, change));
const namesOf = (verdicts, string) => [
  ...new Set(verdicts.filter((one) => !string || one.string === string).map(({ verdict, cause }) => cause ?? verdict)),
];
const restarted = (plant, judge) => new SampleJudge(plant, bundle, JSON.parse(JSON.stringify(judge.memories)));

describe('a lone string with no sensor', () => {
  test('is normal all day, with a caveat', async () => {
    const verdicts = await judged(lone, { to: DAY, hasSensors: false });
    expect(namesOf(verdicts)).toEqual(['normal']);
    expect(verdicts[30]).toMatchObject({ basis: 'history', reason: expect.stringMatching(/no sensor/) });
  });

  test('is held against its past, which an old file and a wrong date leave whole', async () => {
    const judge = new SampleJudge(lone, bundle);
    const day = (number, change) =>
      verdictsOf(
        judge,
        observationsOf(
          lone,
          { from: number * DAY + 10 * HOUR, to: number * DAY + 14 * HOUR, hasSensors: false },
          change,
        ),
      );
    for (const number of [200, 201]) await day(number);
    await verdictsOf(judge, [
      { sample: readingOf({ time: Date.UTC(2062, 0), voltage: 300, current: 8, irradiance: null, moduleTemp: null }) },
    ]);
    // A hotter season lowers the voltage as far as the fault does.
    expect(namesOf(await day(0, () => ({ voltage: 0.88 })))).toEqual(['normal']);
    expect(namesOf(await day(202, () => ({ voltage: 0.88 })))).not.toContain('normal');
  });
});

describe('strings are judged without a sensor', () => {
  test.for([
    ['that is dead', { irradiance: 0 }, /irradiance sensor reads 0/],
    ['that reads the impossible', { irradiance: 6553.5 }, /not possible/],
    ['at 0 °C', { moduleTemp: 0 }, /probe reads 0 °C/],
    ['at −49.8 °C', { moduleTemp: -49.8, ambientTemp: 16 }, /too cold/],
    ['that hangs in the air', { moduleTemp: 18 }, /every string's voltage/],
    ['that reads far too hot', { moduleTemp: 85 }, /too hot/],
  ])('%s, and a real short is still named', async ([, values, doubt]) => {
    const verdicts = await judged(four, MIDDAY, (string) => ({ values, ...(string === 's3' && { voltage: 0.75 }) }));
    expect([namesOf(verdicts, 's1'), namesOf(verdicts, 's3')]).toEqual([['normal'], ['short_circuit']]);
    expect(verdicts[0]).toMatchObject({ basis: 'neighbours', reason: expect.stringMatching(doubt) });
    expect(verdicts[0]).toMatchObject({ [Object.keys(values)[0]]: Object.values(values)[0] });
  });

  test('that is frozen', async () => {
    const verdicts = await judged(four, { from: 7 * HOUR, to: NOON }, () => ({ values: { irradiance: 260 } }));
    expect(namesOf(verdicts.slice(-60))).toEqual(['normal']);
  });

  test('also where there is one string, which a sound probe does not excuse', async () => {
    expect(namesOf(await judged(lone, MIDDAY, () => ({ values: { moduleTemp: 0 } })))).toEqual(['normal']);
    expect(namesOf(await judged(lone, MIDDAY, () => ({ voltage: 0.88 })))).toEqual(['degradation']);
  });
});

describe('under a limit', () => {
  const { diode } = four.strings.get('s1').twin.expect(BRIGHT);
  const held = (current) => ({ voltage: voltageAt(diode, current), current });
  const moment = async (points, inverterState, weather) => {
    const samples = points.map((point, at) => readingOf({ string: `s${at + 1}`, ...point, ...weather }));
    const verdicts = await verdictsOf(
      new SampleJudge(four, bundle),
      samples.map((sample) => ({ sample, inverterState })),
    );
    return verdicts.map(({ verdict, cause }) => cause ?? verdict);
  };
  const BARE = { irradiance: null, moduleTemp: null };

  test.for([
    [{ ...held(5), current: 0.1 }, undefined, {}],
    [{ ...held(5), current: 0.1 }, 'throttled', {}],
    [{ ...held(5), current: 0.1 }, 'throttled', BARE],
    [{ voltage: 0, current: 0 }, 'throttled', BARE],
  ])('%j beside working strings is an open circuit (%s, %j)', async ([dead, state, weather]) => {
    expect(await moment([dead, held(5), held(5)], state, weather)).toEqual(['open_circuit', 'curtailed', 'curtailed']);
  });

  test('a tracker that is given up, at open circuit, is not', async () => {
    expect((await moment([held(0), held(1.2), held(1.2)], 'throttled'))[0]).toBe('curtailed');
  });

  test.for([0.8, 2, 4])('one tracker held back alone to %f A is curtailed', async (current) => {
    const { vmp, imp } = four.strings.get('s1').twin.expect(BRIGHT);
    const best = { voltage: vmp, current: imp };
    expect(await moment([held(current), best, best])).toEqual(['curtailed', 'normal', 'normal']);
  });
});

test('more power than expected is never a fault', async () => {
  const { vmp, imp } = lone.strings.get('s1').twin.expect(BRIGHT);
  const observations = [];
  for (let voltage = 0.6; voltage < 1.3; voltage += 0.02) {
    for (let current = 1.001 / voltage; current < 1.7; current += 0.04) {
      const time = START + observations.length * DAY;
      observations.push({ sample: readingOf({ time, voltage: voltage * vmp, current: current * imp }) });
    }
  }
  const verdicts = await verdictsOf(new SampleJudge(lone, bundle), observations);
  expect(new Set(verdicts.map(({ verdict }) => verdict))).toEqual(new Set(['normal', 'not_judged']));
});

test('a verdict is the same in one call or many', async () => {
  const observations = observationsOf(four, MIDDAY, on('s2', NOON, DAY, SHORT));
  const [judge, apart] = [new SampleJudge(four, bundle), []];
  for (let at = 0; at < observations.length; at += 4)
    apart.push(...(await verdictsOf(judge, observations.slice(at, at + 4))));
  expect(apart).toEqual(await verdictsOf(new SampleJudge(four, bundle), observations));
});

describe('calibration', () => {
  const at = async (judge, plant) =>
    (await verdictsOf(judge, observationsOf(plant, { from: NOON, to: NOON + 1 })))[0].calibration;

  test('outlives a restart, until the string is reset or described otherwise', async () => {
    const judge = new SampleJudge(lone, bundle);
    await judge.observe(observationsOf(lone, { to: 3 * DAY }));
    expect((await at(restarted(lone, judge), lone)).voltage).toBeCloseTo(-0.015, 2);
    const longer = testSite({ s1: { series: 11 } });
    expect(await at(restarted(longer, judge), longer)).toBeNull();
    judge.recalibrate('s1');
    expect(await at(judge, lone)).toBeNull();
  });

  test('is taken over from the first release', () => {
    // Bytes 18 and 19 turn the write-ahead log off, which a database in memory cannot have.
    const database = new Database(
      readFileSync(new URL('../../testing/version-1/stringwatch.db', import.meta.url)).fill(1, 18, 20),
    );
    const { strings } = JSON.parse(
      database.prepare("SELECT value FROM settings WHERE name = 'monitor.file'").pluck().get(),
    );
    database.close();
    const [[id, stored]] = strings;
    const [[, memory]] = new SampleJudge(testSite({ [id]: {} }), bundle, strings).memories;
    expect(stored.curves.voc.calibration.count).toBeGreaterThan(0);
    expect(memory.curves.voc.calibration).toEqual(stored.curves.voc.calibration);
    expect(memory.readings.sensors.voltage.calibration).toEqual(stored.readings.sensors.voltage.calibration);
  });
});

test('one shorted diode in 20 modules is named within three sweeps, through an old file and a wrong date', async () => {
  const plant = testSite({ s1: { series: 20 } });
  const [judge, random, healthy] = [new SampleJudge(plant, bundle), new Random(7), curveOf(20, [[]])];
  const sweeps = async (from, count, kept) => {
    const points = healthy.map(({ voltage, current }) => ({ voltage: kept * voltage, current }));
    const observations = Array.from({ length: count }, (_, at) => ({
      sample: sweepOf(points, { time: from + at * 10 * MINUTE, moduleTemp: BRIGHT.moduleTemp + random.normal(0, 1.2) }),
    }));
    return verdictsOf(judge, observations);
  };
  expect(namesOf(await sweeps(START, 80, 1))).toEqual(['normal']);
  const faulty = (await sweeps(START + DAY, 10, 59 / 60)).slice(2);
  expect(namesOf(faulty)).toEqual(['short_circuit']);
  expect(faulty.at(-1)).toMatchObject({ accumulated: true, reason: expect.stringMatching(/1 of 60 bypass/) });
  expect(namesOf(await sweeps(START - 30 * DAY, 10, 1))).toEqual(['normal']);
  await sweeps(Date.UTC(2062, 0), 1, 1);
  expect(namesOf(await sweeps(START + 2 * DAY, 3, 59 / 60))).toEqual(['short_circuit']);
  expect(namesOf((await sweeps(START + 3 * DAY, 10, 1)).slice(4))).toEqual(['normal']);
});
