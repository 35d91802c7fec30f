// The store through full disks, damage, age and backups.
import { closeSync, openSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { blankSlot, SLOT } from '../../diagnosis/slots/slot.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { DAY } from '../../models/time.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { silentLog } from '../agent.fixture.ts';
import { Journal } from '../journal.ts';
import { testSite } from '../site/site.fixture.ts';
import { writeEnrolment } from '../sync/enrolment.ts';
import { keepHouse } from '../upkeep/housekeeping.ts';
import { backUp, restore } from './backup.ts';
import { DATABASE_FILE } from './database.ts';
import { Keeper } from './keeper.ts';
import { usedBytes } from './retention.ts';
import { ALL_TIME } from './sample-rows.ts';
import { StoredSpells } from './spells.ts';
import { labelOn, numbered, openStore, range, save, voltagesIn } from './store.fixture.ts';

const site = testSite();
const NOW = Date.UTC(2026, 5, 2);

function keep(folder = scratchFolder()) {
  const keeper = new Keeper(folder, silentLog);
  onTestFinished(() => keeper.close());
  return keeper;
}

test.for([
  ['full', 'max_page_count = 1', 'max_page_count = 1000000'],
  ['read-only', 'query_only = ON', 'query_only = OFF'],
])('with a %s disk it diagnoses on, says so, and stores it all once the disk is back', async ([, trouble, cure]) => {
  const keeper = keep();
  const journal = new Journal(site, keeper, await readBundle());
  keeper.store.database.pragma(trouble);
  await journal.record(numbered(100, 400).map((sample) => ({ sample })));
  expect(journal.flush()).toBe(false);
  expect(keeper.health.current).toMatchObject({
    status: 'failing',
    problem: expect.stringContaining('Diagnosis goes on'),
  });
  expect(journal.latestVerdict('s1', 'reading').measured.vmp).toBe(399);
  keeper.store.database.pragma(cure);
  expect([journal.flush(), keeper.health.current.status, voltagesIn(keeper.store)]).toEqual([
    true,
    'ok',
    range(100, 400),
  ]);
});

function filledFolder(count) {
  const folder = scratchFolder();
  const [store, readings] = [openStore(folder), numbered(0, count)];
  store.labels.put(labelOn('shading', readings[5].time, readings[6].time));
  save(store, readings);
  store.close();
  return folder;
}

test('a damaged database is set aside as it is, and its sound pages are salvaged', () => {
  const folder = filledFolder(5000);
  const path = join(folder, DATABASE_FILE);
  const file = openSync(path, 'r+');
  writeSync(file, Buffer.alloc(16_384, 0xa5), 0, 16_384, 2048 * Math.round(statSync(path).size / 4096));
  closeSync(file);
  const damaged = readFileSync(path);
  const { store, warnings } = keep(folder);
  const aside = readdirSync(folder).find((name) => /^damaged-\d+\.db$/.test(name));
  expect(warnings.get('damage')).toContain(aside);
  expect(readFileSync(join(folder, aside)).equals(damaged)).toBe(true);
  const voltages = voltagesIn(store);
  expect([voltages[0], voltages.at(-1), store.labels.all().length]).toEqual([0, 4999, 1]);
  expect(voltages.length).toBeGreaterThan(4500);
});

test('slots and spells are salvaged, though their readings are gone', () => {
  const folder = scratchFolder();
  const first = openStore(folder);
  const slots = range(0, 3000).flatMap((quarter) =>
    ['s1', 's2', 's3'].map((id) => blankSlot(id, NOW + quarter * SLOT)),
  );
  const spell = { source: 'reading', subject: 's1', verdict: 'normal', started: NOW };
  first.atomically(() => first.slots.addPolled(slots));
  new StoredSpells(first.database, site).put([spell], 'polled');
  const page = first.database
    .prepare("SELECT pageno FROM dbstat WHERE name = 'slots' AND pagetype = 'leaf' LIMIT 1 OFFSET 150")
    .pluck()
    .get();
  first.close();
  const file = openSync(join(folder, DATABASE_FILE), 'r+');
  writeSync(file, Buffer.alloc(1024, 0xa5), 0, 1024, 1024 * (page - 1));
  closeSync(file);
  const { store, warnings } = keep(folder);
  const left = store.slots.within(ALL_TIME);
  expect([warnings.has('damage'), left[0], left.at(-1)]).toEqual([true, slots[0], slots.at(-1)]);
  expect(left.length).toBeGreaterThan(slots.length - 100);
  expect(new StoredSpells(store.database, site).within(ALL_TIME)).toEqual([spell]);
});

test('a database with nothing left of it is set aside too', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, DATABASE_FILE), 'rubbish'.repeat(999));
  const { store, warnings } = keep(folder);
  expect([voltagesIn(store), warnings.get('damage')]).toEqual([[], expect.stringContaining('set aside')]);
});

const enrol = (folder) =>
  writeEnrolment(folder, { agent: 'a', site: 'a', credential: 'c', publicKey: 'k', url: 'http://127.0.0.1' });

test('readings go 30 days after they arrive, unless they are labelled or await sync, and their sums stay', async () => {
  const keeper = keep(filledFolder(100));
  const { store, folder } = keeper;
  const live = async (from, to) => {
    for (const day of range(from, to)) await keepHouse(keeper, site, NOW + day * DAY);
    return voltagesIn(store);
  };
  expect(await live(0, 30)).toHaveLength(100);
  enrol(folder);
  store.settings.set('sync', { confirmed: { readings: 50 } });
  expect(await live(30, 31)).toEqual([5, 6, ...range(50, 100)]);
  rmSync(join(folder, 'central.json'));
  expect(await live(31, 32)).toEqual([5, 6, 99]);
  expect(store.history.of('s1', NOW - DAY, NOW, DAY)).toMatchObject([{ power: 8 * 49.5 }]);
});

test('a clock that leaps years ahead deletes nothing', async () => {
  const keeper = keep(filledFolder(100));
  for (const now of [0, NOW, NOW + 3650 * DAY, NOW]) await keepHouse(keeper, site, now);
  expect(voltagesIn(keeper.store)).toHaveLength(100);
});

test('at the quota the oldest readings go first, with a warning, and labelled ones stay', async () => {
  const keeper = keep(filledFolder(30_000));
  enrol(keeper.folder);
  await keepHouse(keeper, { ...site, quotaMegabytes: 1.5 }, NOW);
  const voltages = voltagesIn(keeper.store);
  expect(usedBytes(keeper.store)).toBeLessThan(1.5e6);
  expect(voltages).toEqual([5, 6, ...range(voltages[2], 30_000)]);
  expect(keeper.warnings.get('quota')).toContain('some before they were synced');
});

test('a backup taken while the agent runs restores, and a bad one changes nothing', () => {
  const [folder, backup] = [filledFolder(10), join(scratchFolder(), 'backup.db')];
  const keeper = new Keeper(folder, silentLog);
  backUp(folder, backup);
  save(keeper.store, numbered(10, 20));
  expect(() => backUp(folder, backup)).toThrow('exists');
  expect(() => restore(folder, backup)).toThrow('Another agent is running');
  keeper.close();
  expect(() => restore(folder, scratchFile('text', 'text'.repeat(999)))).toThrow('Nothing was changed');
  const replaced = restore(folder, backup);
  expect(voltagesIn(openStore(folder))).toEqual(range(0, 10));
  restore(folder, replaced);
  expect(voltagesIn(openStore(folder))).toEqual(range(0, 20));
});
