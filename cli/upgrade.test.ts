// A store as the first release left it: samples, history and incidents, and no slots or spells.
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { DATABASE_FILE } from '../agent/store/database.ts';
import { MIGRATIONS, migrate } from '../agent/store/migrations.ts';
import { ALL_TIME } from '../agent/store/sample-rows.ts';
import { openStore, save } from '../agent/store/store.fixture.ts';
import { keepHouse } from '../agent/upkeep/housekeeping.ts';
import { scratchFolder } from '../testing/scratch.ts';
import {
  at,
  between,
  DAYS,
  diagnosed,
  READINGS,
  SITE,
  standing,
  startJournal,
  takeNews,
} from './stored-plant.fixture.ts';

const iso = (time) => new Date(time).toISOString();
const END = at(DAYS + 5);

function released(id, string, verdict, [from, to], closed = null) {
  const evidence = { samples: 9, lastSeen: iso(to), voltageLoss: 0.2, currentLoss: 0, confidence: 0.9 };
  const times = { started: iso(from), opened: iso(from), closed: closed && iso(closed) };
  const words = { reason: 'As it was.', extent: null, check: '', energyLost: 1, moneyLost: null, currency: null };
  return { id, string, strings: [string], device: null, verdict, severity: 'major', evidence, ...times, ...words };
}

/** The readings before `prunedTo` are left only in the history. */
function releasedFolder(incidents, { labels = [], prunedTo = 0, readings = READINGS } = {}) {
  const [source, folder] = [openStore(), scratchFolder()];
  save(source, readings);
  while (source.history.rollUp(0));
  source.database.prepare('DELETE FROM readings WHERE time < ?').run(prunedTo);
  for (const incident of incidents) source.incidents.put(incident);
  for (const label of labels) source.labels.put(label);
  const database = new Database(join(folder, DATABASE_FILE));
  migrate(database, MIGRATIONS.slice(0, 1));
  database.prepare('ATTACH ? AS source').run(source.database.name);
  for (const table of ['readings', 'latest', 'history', 'incidents', 'labels', 'settings']) {
    const columns = database.pragma(`main.table_info(${table})`).map(({ name }) => name);
    database.exec(`INSERT INTO main.${table} SELECT ${columns} FROM source.${table}`);
  }
  database.close();
  return folder;
}

test('its days are judged, over a stop, with its ids kept and nobody told of old news', async () => {
  const folder = releasedFolder([released('f1', 's2', 'soiling', [at(13), at(DAYS - 1)])]);
  const first = startJournal(folder, END);
  const stopping = new AbortController();
  const work = first.journal.keepUp(stopping.signal);
  while (first.keeper.store.changes.staleDayCount > DAYS / 2) await new Promise(setImmediate);
  stopping.abort();
  await work;
  await keepHouse(first.keeper, { ...SITE, quotaMegabytes: 0.1 }, END);
  expect([first.keeper.store.changes.isPending, first.journal.incidents().length]).toEqual([true, 1]);
  first.keeper.close();

  const { journal, keeper, reach } = startJournal(folder, END);
  await reach(END);
  const [outage, open, dirt] = await diagnosed(READINGS);
  expect(standing(journal.incidents())).toEqual([outage, open, { ...dirt, opened: iso(at(13)) }]);
  expect([keeper.store.incidents.get('f1').reason, takeNews(keeper.store)]).toEqual([dirt.reason, []]);
});

test('what judging does not find is kept, closes once its string is shown healthy, and opens when its repair is undone', async () => {
  const [old, mended, unproved, repaired] = [
    released('f1', 's1', 'degradation', [at(-90), at(-80)], at(-79)),
    released('f2', 's3', 'short_circuit', [at(-9), at(1)]),
    released('f3', 's3', 'sensor_fault', [at(3), at(4)]),
    released('f4', 's1', 'short_circuit', [at(3, 20), at(4)], at(4, 1)),
  ];
  const label = {
    id: 'l',
    action: 'repair',
    incident: 'f4',
    label: null,
    created: iso(at(4, 1) - 2),
    spans: [],
    undone: false,
  };
  const options = { labels: [label], prunedTo: at(2), readings: between(at(0), at(4)) };
  const { journal, keeper, reach } = startJournal(releasedFolder([old, mended, unproved, repaired], options), END);
  await reach(END);
  const { store } = keeper;
  const all = () => ['f1', 'f2', 'f3', 'f4'].map((id) => store.incidents.get(id));
  expect(all()).toEqual([
    old,
    { ...mended, closed: expect.stringContaining(iso(at(2)).slice(0, 10)) },
    unproved,
    repaired,
  ]);
  expect(takeNews(store)).toEqual(['closed s3']);
  journal.checkpoint(({ labels }) => labels.put({ ...label, undone: true }));
  expect(all()[3]).toEqual({ ...repaired, closed: null });

  const noonOf = (day) =>
    store.slots.within(ALL_TIME).find(({ start, string }) => start === at(day, 12) && string === 's1');
  expect([noonOf(1), noonOf(2)]).toMatchObject([
    { readings: 2, powered: 2, working: 0, irradiances: 0 },
    { readings: 2, powered: 2, working: 2, irradiances: 2 },
  ]);
  const watts = between(at(1, 12), at(1, 12.25)).flatMap((one) =>
    one.string === 's1' ? one.voltage * one.current : [],
  );
  expect(noonOf(1).power / 1000).toBeCloseTo(watts[0] + watts[1], 2);
});
