// The quick figures for whole plants in docs/results.md, as floors.
import { expect, test } from 'vitest';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { needData } from '../../testing/needs.ts';
import { scoreFaults } from './fault-scores.ts';
import { readFaultyPlants, scoreMishaps, scoreTenInverters } from './known-plants.ts';
import { scoreMadrid } from './madrid.ts';
import { readPacked, watchDataSet } from './plant-data.ts';

const bundle = await readBundle();

test("another simulator's faults are found, named and closed, with no false call-out", async (context) => {
  const results = [];
  for await (const plant of readFaultyPlants(needData(context, 'plants')))
    results.push(scoreFaults(plant.faults, await watchDataSet(plant, bundle)));
  const scores = results.flatMap((result) => result.scores);
  expect(scores).toHaveLength(11);
  expect(scores.filter(({ isClosed }) => !isClosed)).toEqual([]);
  expect(scores.filter(({ isNamed }) => isNamed).length).toBeGreaterThanOrEqual(10);
  expect(results.flatMap(({ others }) => others).filter(({ severity }) => severity !== 'minor')).toEqual([]);
});

test('a loss of 1 % is found on its string alone, with or without a sensor', async (context) => {
  for (const name of ['shared-bus', 'shared-bus-no-sensor']) {
    const { site, samples } = await readPacked(needData(context, `plants/${name}`), 'readings.csv.gz');
    // The plant's own faults begin on 19 August.
    const [from, to] = [Date.UTC(2023, 7, 4), Date.UTC(2023, 7, 19)];
    const dimmed = samples
      .filter(({ time }) => time < to)
      .map((one) => (one.string === 's5' && one.time > from ? { ...one, current: 0.99 * one.current } : one));
    expect(await watchDataSet({ site, samples: dimmed }, bundle)).toMatchObject([{ string: 's5', severity: 'minor' }]);
  }
});

test('no mishap of a meter, sensor or inverter misleads', async (context) => {
  const mistakes = await scoreMishaps(needData(context, 'mishaps'), bundle);
  expect(mistakes.size).toBe(6);
  expect([...mistakes.values()].flat()).toEqual([]);
});

test('two days of 49 strings give a call-out for the one that is too short, and few others', async (context) => {
  const { strings, incidents, ...callOuts } = await scoreTenInverters(needData(context, 'ten-inverters'), bundle);
  expect(callOuts).toEqual({ weakString: ['short_circuit'], onHealthyInverter: 0 });
  expect(incidents).toBeLessThanOrEqual(strings / 4);
});

test("Madrid's 2013 has its long stop called out, and no call-out without a stop", async (context) => {
  const folder = needData(context, 'madrid');
  const [scores] = await scoreMadrid(folder, await readPacked(folder, '2013.csv.gz'), [[2013, 2013]], bundle);
  expect(scores).toMatchObject({ longStops: { count: 1, of: 1 }, unmatched: [] });
}, 300_000);
