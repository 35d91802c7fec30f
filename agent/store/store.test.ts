import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { DAY, HOUR } from '../../models/time.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { readingOf, sweepOf } from '../site/site.fixture.ts';
import { DATABASE_FILE } from './database.ts';
import { MIGRATIONS, migrate, versionOf } from './migrations.ts';
import { labelOn, openStore as open, save, verdictOf } from './store.fixture.ts';

const READING = readingOf({ voltage: 300.5, current: null, label: "o'clock; DROP TABLE readings" });
const CURVE = sweepOf([
  { voltage: 3, current: 1.25 },
  { voltage: -0.1, current: 2 },
]);

test('samples come back whole after a restart, with missing values still missing', () => {
  const folder = scratchFolder();
  const first = open(folder);
  save(first, [READING, CURVE]);
  first.close();
  const store = open(folder);
  expect([...store.readings(), ...store.curves()]).toMatchObject([READING, CURVE]);
  expect(store.curvesOf('s1', 5)).toMatchObject([CURVE]);
});

test('saving twice adds nothing, takes a new label, and never drops one', () => {
  const store = open();
  expect(save(store, [READING, CURVE])).toEqual({ added: 2, relabelled: 0, rejudged: 0 });
  const again = [
    { ...READING, label: null },
    { ...CURVE, label: 'shading' },
  ];
  expect(save(store, again)).toEqual({ added: 0, relabelled: 1, rejudged: 0 });
  expect([...store.readings(), ...store.curves()].map(({ label }) => label)).toEqual([READING.label, 'shading']);
});

test('curves of different files that share a name are told apart', () => {
  const store = open();
  save(store, [CURVE, { ...CURVE, time: CURVE.time + 1 }, { ...CURVE, time: CURVE.time + 2, id: 'c1~2' }]);
  expect(new Set([...store.curves()].map(({ id }) => id)).size).toBe(3);
});

test('an old file does not replace the latest verdict, but a live sample does after the clock steps back', () => {
  const store = open();
  const latestTime = () => Date.parse(store.latestVerdict('s1', 'reading').time);
  for (const time of [2000, 1000]) save(store, [{ ...READING, time }]);
  expect(latestTime()).toBe(2000);
  store.writer.noteLatest(verdictOf({ ...READING, time: 1500 }), 'live');
  expect(latestTime()).toBe(1500);
});

test('a row dated 2062 is the latest only where there is no other', () => {
  const [store, stray] = [open(), { ...READING, time: Date.UTC(2062, 0) }];
  const latestAfter = (samples) => {
    save(store, samples);
    return Date.parse(store.latestVerdict('s1', 'reading').time);
  };
  expect(latestAfter([stray])).toBe(stray.time);
  expect(latestAfter([READING, { ...stray, voltage: 1 }])).toBe(READING.time);
});

test('the newest label on a sample wins, until it is undone', () => {
  const store = open();
  save(
    store,
    [1000, 2000, 3000].map((time) => ({ ...READING, time, label: null })),
  );
  const label = (id, from, to, undone = false) => store.labels.put({ ...labelOn(id, from, to), undone });
  const labels = () => [...store.readings()].map((reading) => reading.label);
  label('wide', 500, 2500);
  label('point', 2000, 2000);
  expect(labels()).toEqual(['wide', 'point', null]);
  label('point', 2000, 2000, true);
  expect(labels()).toEqual(['wide', 'wide', null]);
});

test("history sums each reading once, by the site's day, and sets a string against the others", () => {
  const store = open();
  const at = (hour, string, current) => ({
    ...READING,
    time: Date.UTC(2026, 5, 1, hour),
    string,
    voltage: 300,
    current,
  });
  save(store, [at(20, 's1', 5), at(20, 's2', 10), at(21, 's2', null)]);
  store.history.rollUp(10 * HOUR);
  save(store, [at(26, 's1', 10)]);
  for (let call = 0; call < 2; call++) store.history.rollUp(10 * HOUR);
  expect(store.history.of('s1', Date.UTC(2026, 4, 30), Date.UTC(2026, 5, 5), DAY)).toEqual([
    {
      start: Date.UTC(2026, 5, 1, 14),
      power: 2250,
      expectedPower: 3000,
      ratio: 0.75,
      neighboursRatio: 1,
      faultyShare: 0,
    },
  ]);
});

test('a batch that fails stores nothing', () => {
  const store = open();
  expect(() => save(store, [READING, { ...READING, string: null }])).toThrow();
  expect([...store.readings()]).toEqual([]);
});

test('migrations keep the rows, and a failed one leaves the version as it was', () => {
  const folder = scratchFolder();
  save(open(folder), [READING]);
  const database = new Database(join(folder, DATABASE_FILE));
  onTestFinished(() => database.close());
  const next = [...MIGRATIONS, 'ALTER TABLE readings ADD COLUMN note TEXT'];
  expect(() => migrate(database, [...next, 'not SQL'])).toThrow('syntax');
  expect(versionOf(database)).toBe(MIGRATIONS.length);
  migrate(database, next);
  expect(database.prepare('SELECT voltage, note FROM readings').all()).toEqual([{ voltage: 300.5, note: null }]);
  expect(() => open(folder)).toThrow('Upgrade Stringwatch');
});

test.for([
  ['text', (path) => writeFileSync(path, 'not a database '.repeat(100)), 'is damaged'],
  [
    "another program's database",
    (path) => new Database(path).exec('CREATE TABLE theirs (a)').close(),
    'is no Stringwatch database',
  ],
])('%s is refused, and left as it is', ([, write, message]) => {
  const folder = scratchFolder();
  const path = join(folder, DATABASE_FILE);
  write(path);
  const before = readFileSync(path);
  expect(() => open(folder)).toThrow(message);
  expect(readFileSync(path)).toEqual(before);
});
