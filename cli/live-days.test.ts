// The agent's own polls through the day stage: over restarts, kills, imports and a technician's deeds.
import { expect, test } from 'vitest';
import { parseSite } from '../agent/site/read-site.ts';
import { ALL_TIME } from '../agent/store/sample-rows.ts';
import { openStore } from '../agent/store/store.fixture.ts';
import { newLabel } from '../api/labels/new-label.ts';
import { sum } from '../models/numeric.ts';
import { scratchFolder } from '../testing/scratch.ts';
import {
  at,
  between,
  DAYS,
  diagnosed,
  importInto,
  READINGS,
  standing,
  startJournal,
  takeNews,
  WRONG_SITE_FILE,
} from './stored-plant.fixture.ts';

const gist = (incidents) =>
  standing(incidents).map(({ string, verdict, closed }) => [string, verdict, closed !== null]);
const openOn = (journal) => journal.incidents().flatMap(({ closed, strings }) => (closed ? [] : strings));

test('polls give the incidents of their file, over a restart each few nights, and each is told of in turn', async () => {
  const [folder, news] = [scratchFolder(), []];
  let incidents = [];
  for (let day = 0; day < DAYS; day += 6) {
    const { journal, keeper, poll, reach } = startJournal(folder, at(day));
    await poll(between(at(day), at(day + 6)));
    await reach(at(day + 6));
    await journal.stop();
    incidents = journal.incidents({ withdrawn: true });
    news.push(...takeNews(keeper.store));
    keeper.close();
  }
  expect([standing(incidents), incidents.length]).toEqual([await diagnosed(READINGS), 3]);
  expect(news.filter((event) => !event.startsWith('updated')).toSorted()).toEqual([
    'closed s1',
    'closed s4',
    'opened s1',
    'opened s2',
    'opened s4',
  ]);
});

test('a string that falls silent is an incident within its day, though none of its polls is stored', async () => {
  const { journal, keeper, poll } = startJournal(scratchFolder(), at(3));
  await poll(between(at(3), at(4, 15)));
  expect([gist(keeper.store.incidents.all()), [...journal.troubledStrings]]).toEqual([
    [['s4', 'outage', false]],
    ['s4'],
  ]);
  expect([...keeper.store.readings()].filter(({ voltage }) => voltage === null)).toEqual([]);
});

test("an open incident's figures follow the polls for whoever looks", async () => {
  const { journal, poll } = startJournal(scratchFolder(), at(7));
  const polls = between(at(7, 9), at(7, 11.2)).filter(({ string }) => string !== 's4');
  await poll(polls);
  journal.refresh();
  const lastSeen = new Date(polls.at(-1).time).toISOString();
  expect(journal.incidents()).toMatchObject([{ verdict: 'short_circuit', evidence: { lastSeen } }]);
});

test('after a kill the slots catch up, and no reading counts twice, even if an import sums its day up again', async () => {
  const folder = scratchFolder();
  const own = (from, to) => between(at(1, from), at(1, to)).filter(({ string }) => string !== 's4');
  const first = startJournal(folder, at(1));
  await first.poll(own(9, 10.1));
  first.journal.checkpoint();
  await first.poll(own(10.1, 12.1));
  first.journal.flush();
  first.keeper.close();
  await importInto(openStore(folder), between(at(1, 9), at(1, 11)));
  const { journal, keeper, poll } = startJournal(folder, at(1, 12.1));
  await poll(own(12.1, 13));
  await journal.stop();
  const counted = sum(keeper.store.slots.within(ALL_TIME).map(({ readings }) => readings));
  expect(counted).toBe([...keeper.store.readings()].length);
});

test('the agent takes in an import, and a repair made during it stands until it is undone', async () => {
  const folder = scratchFolder();
  const importer = openStore(folder);
  await importInto(importer, between(at(6), at(DAYS)));
  const { journal, reach } = startJournal(folder, at(DAYS, 1));
  await reach(at(DAYS, 1));
  const dirt = journal.incidents().find(({ string }) => string === 's2');
  const label = newLabel({ action: 'repair', author: 'a', incident: dirt.id, label: null, note: null, spans: [] });
  const repair = (store) => {
    store.labels.put(label);
    store.deeds.addRepair(label, dirt);
  };
  const onPause = () => {
    if (!importer.labels.get(label.id)) journal.checkpoint(repair);
    expect(openOn(journal)).toEqual([]);
  };
  await importInto(importer, between(at(0), at(6)), { onPause });
  await reach(at(DAYS, 2));
  expect(importer.incidents.get(dirt.id).closed).toBe(label.created);
  journal.checkpoint((store) => store.labels.put({ ...label, undone: true }));
  expect(standing(journal.incidents())).toEqual(await diagnosed(READINGS));
  expect(importer.incidents.get(dirt.id).closed).toBeNull();
});

test('an import with another site file stands while the agent runs, which says so, until the day ends', async () => {
  const [folder, wrong] = [scratchFolder(), parseSite(WRONG_SITE_FILE, 'site.yaml')];
  const importer = openStore(folder);
  await importInto(importer, between(at(0), at(4)), { site: wrong });
  const { journal, keeper, reach } = startJournal(folder, at(4, 1), wrong);
  await reach(at(4, 1));
  expect(openOn(journal)).toEqual(['s3']);
  await importInto(importer, []);
  await reach(at(4, 2));
  journal.checkpoint();
  expect([journal.incidents(), keeper.warnings.get('site file')]).toEqual([[], expect.stringContaining('Restart')]);
  await reach(at(5));
  expect(openOn(journal)).toEqual(['s3']);
});

test('a reset closes a loss of days at once, and it stays closed when the days are judged again', async () => {
  const folder = scratchFolder();
  await importInto(openStore(folder), between(at(1), at(DAYS)));
  const { journal, keeper, reach } = startJournal(folder, at(DAYS, 1));
  await reach(at(DAYS, 1));
  expect(openOn(journal)).toEqual(['s2']);
  journal.reset('s2');
  expect(openOn(journal)).toEqual([]);
  await importInto(keeper.store, between(at(0), at(1)));
  expect(standing(keeper.store.incidents.all()).at(-1)).toMatchObject({
    string: 's2',
    closed: new Date(at(DAYS, 1)).toISOString(),
  });
});

test.for([
  ['a row from 2062 is stored', 0, [{ ...between(at(1, 12), at(2))[0], time: Date.UTC(2062, 5, 1, 12) }]],
  ['the clock is in 1970', -at(0), between(at(0), at(4))],
])('polls raise their incident while %s', async ([, shift, stored]) => {
  const folder = scratchFolder();
  await importInto(openStore(folder), stored);
  const { journal, poll } = startJournal(folder, at(3) + shift);
  await poll(between(at(3), at(4, 15)).map((reading) => ({ ...reading, time: reading.time + shift })));
  expect(gist(journal.incidents({ withdrawn: true }))).toEqual([['s4', 'outage', false]]);
});

test('with a full disk an incident shows, and is stored under the same id once there is room', async () => {
  const { journal, keeper, poll } = startJournal(scratchFolder(), at(3));
  keeper.store.database.pragma('query_only = ON');
  await poll(between(at(3), at(4, 15)));
  const shown = journal.incidents();
  expect(gist(shown)).toEqual([['s4', 'outage', false]]);
  keeper.store.database.pragma('query_only = OFF');
  expect([journal.flush(), keeper.store.incidents.all(), takeNews(keeper.store)]).toEqual([true, shown, ['opened s4']]);
});
