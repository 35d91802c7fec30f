// However samples reach the store, its incidents are those of one run over all of them.
import { expect, test } from 'vitest';
import { startTestAgent } from '../agent/agent.fixture.ts';
import { parseSite } from '../agent/site/read-site.ts';
import { readingOf, sweepOf, testSite } from '../agent/site/site.fixture.ts';
import { ALL_TIME } from '../agent/store/sample-rows.ts';
import { openStore, range } from '../agent/store/store.fixture.ts';
import { curveOf } from '../models/module.fixture.ts';
import { maximumPowerPoint } from '../models/physics/circuit.ts';
import { eventually, jsonLines, runCli, startServer } from '../testing/cli.ts';
import { scratchFile, scratchFolder } from '../testing/scratch.ts';
import { Random } from '../trainer/random.ts';
import { csvFile } from './samples.fixture.ts';
import {
  at,
  between,
  DAYS,
  diagnosed,
  importInto,
  READINGS,
  SITE,
  SITE_FILE,
  standing,
  takeNews,
  WRONG_SITE_FILE,
} from './stored-plant.fixture.ts';

const EXPECTED = await diagnosed(READINGS);
const incidentsIn = (store) => standing(store.incidents.all());

test('the plant has incidents of moments, of stops and of days', () => {
  expect(EXPECTED).toMatchObject([
    { string: 's4', verdict: 'outage', closed: expect.any(String) },
    { string: 's1', verdict: 'short_circuit', closed: expect.any(String) },
    { string: 's2', closed: null },
  ]);
});

/** Cut at any times, some parts by string too, and some reaching into the next. */
function filesOf(random) {
  const cuts = [0, ...range(0, 2).map(() => random.uniform(1, DAYS - 1)), DAYS].sort((a, b) => a - b);
  const files = cuts.slice(1).flatMap((to, part) => {
    const samples = between(at(cuts[part]), at(to + (random.chance(0.5) ? random.uniform(0, 2) : 0)));
    const apart = random.pick([[], ['s4'], ['s1', 's3']]);
    return [true, false].map((side) => samples.filter(({ string }) => apart.includes(string) === side));
  });
  return files
    .filter((samples) => samples.length > 0)
    .map((samples) => ({ samples, rank: random.uniform(0, 1) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ samples }) => samples);
}

test.for([1, 2, 3, 4])(
  'files split, shuffled, overlapping and killed by seed %i give the same incidents',
  async (seed) => {
    const [random, store] = [new Random(seed), openStore()];
    const files = filesOf(random);
    for (const file of files) {
      if (random.chance(0.5)) await importInto(store, file, { steps: random.integer(1, 12) });
      await importInto(store, file);
    }
    expect(incidentsIn(store)).toEqual(EXPECTED);
    if (seed === 1) expect(await diagnosed(files.flat())).toEqual(EXPECTED);
  },
);

test('the commands agree too, beside a running agent', async () => {
  const [config, data] = [`--config=${scratchFile('site.yaml', SITE_FILE)}`, scratchFolder()];
  const files = [await csvFile(between(at(8, 12), at(DAYS))), await csvFile(between(at(0), at(9)))];
  const agent = await startServer(['run', config, '--data', data]);
  for (const file of files) await runCli('import', config, '--data', data, file);
  const shown = (await agent.api('incidents')).map(({ label, ...incident }) => incident);
  const { stdout } = await runCli('diagnose', config, '--json', '--incidents', ...files);
  expect([standing(shown), standing(jsonLines(stdout))]).toEqual([EXPECTED, EXPECTED]);
});

test('of the incidents that a restart with a corrected site file withdraws, one with a note is still shown', async () => {
  const dataFolder = scratchFolder();
  const wrong = parseSite(WRONG_SITE_FILE.replace(/(s1:\s+module: m1\s+series:) 20/, '$1 35'), 'site.yaml');
  const store = openStore(dataFolder);
  await importInto(store, between(at(0), at(4)), { site: wrong });
  const first = await startTestAgent(wrong, { dataFolder });
  const [noted, ...others] = await first.get('/api/incidents');
  expect(others).toHaveLength(1);
  await first.post('/api/labels', { action: 'note', incident: noted.id, author: 'a', note: 'Counted the modules.' });
  await first.stop();
  const agent = await startTestAgent(SITE, { dataFolder });
  await eventually(
    async () => expect(await agent.get('/api/incidents')).toMatchObject([{ id: noted.id, withdrawn: true }]),
    20_000,
  );
  expect(await agent.text('/metrics')).not.toMatch(/^stringwatch_open_incidents.* [1-9]/m);
});

test('rows dated 1970 and 2062 change no incident, and silence no news', async () => {
  const store = openStore();
  const noon = between(at(1, 12), at(1, 13))[1];
  await importInto(
    store,
    [1970, 2062].map((year) => ({ ...noon, time: Date.UTC(year, 5, 1, 12) })),
  );
  await importInto(store, READINGS);
  expect(incidentsIn(store)).toEqual(EXPECTED);
  expect(takeNews(store)).toEqual(['opened s2']);
});

test('a file whose readings were pruned is not counted twice when it comes again, whole or in part', async () => {
  const store = openStore();
  await importInto(store, READINGS);
  const slots = store.slots.within(ALL_TIME);
  store.database.exec('DELETE FROM readings WHERE sequence < (SELECT max(sequence) FROM readings)');
  for (const file of [between(at(7, 11.3), at(8, 12.1)), READINGS]) {
    await importInto(store, file);
    expect([store.slots.within(ALL_TIME), incidentsIn(store)]).toEqual([slots, EXPECTED]);
  }
});

test('a corrected site file judges the days again, keeps the ids, and withdraws what was wrong', async () => {
  const store = openStore();
  const site = parseSite(WRONG_SITE_FILE, 'site.yaml');
  await importInto(store, READINGS, { site });
  const idOf = (string) => store.incidents.all().find((incident) => incident.string === string).id;
  const [ids, news] = [['s1', 's2', 's3', 's4'].map(idOf), takeNews(store)];
  expect(news.toSorted()).toEqual(['opened s2', 'opened s3']);
  await importInto(store, READINGS.slice(0, 4));
  expect([incidentsIn(store), ['s1', 's2', 's3', 's4'].map(idOf)]).toEqual([EXPECTED, ids]);
  expect(store.incidents.get(idOf('s3'))).toMatchObject({ withdrawn: true, closed: expect.any(String) });
  expect(takeNews(store)).toEqual(['closed s3']);
});

test('an older file raises its incidents, and tells nobody', async () => {
  const store = openStore();
  await importInto(store, between(at(DAYS - 1), at(DAYS)));
  takeNews(store);
  await importInto(store, between(at(0), at(DAYS - 2)));
  expect(incidentsIn(store).map(({ string }) => string)).toEqual(['s4', 's1', 's2']);
  await importInto(store, between(at(DAYS - 2), at(DAYS - 1)));
  expect(takeNews(store)).toEqual([]);
});

test.for([[[0, 1, 2]], [[2, 1, 0]], [[0, 2, 1]]])(
  'curves and the readings that lend them weather agree in the order %j',
  async ([order]) => {
    const [site, store] = [testSite(), openStore()];
    const [healthy, shorted] = [[], [{ kind: 'short', modules: 2 }]].map((faults) => curveOf(10, [faults]));
    const timeOf = (sweep) => at(Math.floor(sweep / 4), 10 + (sweep % 4));
    const curves = range(0, 24).map((sweep) =>
      sweepOf(sweep >= 9 && sweep < 17 ? shorted : healthy, {
        time: timeOf(sweep),
        ...(sweep >= 14 && { irradiance: null, moduleTemp: null }),
      }),
    );
    const readings = range(14, 24).map((sweep) =>
      readingOf({ ...maximumPowerPoint(sweep < 17 ? shorted : healthy), time: timeOf(sweep) - 1000 }),
    );
    const files = [curves.slice(0, 10), curves.slice(10), readings];
    for (const file of order) await importInto(store, files[file], { site });
    const expected = await diagnosed(files.flat(), site);
    expect(expected).toMatchObject([{ verdict: 'short_circuit', closed: expect.any(String) }]);
    expect(incidentsIn(store)).toEqual(expected);
  },
);
