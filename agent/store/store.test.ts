import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../testing/scratch.ts';
import { readingOf, sweepOf } from '../site/site.fixture.ts';
import { DATABASE_FILE } from './database.ts';
import { MIGRATIONS, migrate, versionOf } from './migrations.ts';
import { Store } from './store.ts';

const READING = readingOf({ voltage: 300.5, current: null, label: "o'clock; DROP TABLE readings" });
const CURVE = sweepOf([
  { voltage: 3, current: 1.25 },
  { voltage: -0.1, current: 2 },
]);

function open(folder = scratchFolder()) {
  const store = new Store(folder, { create: true });
  onTestFinished(() => store.close());
  return store;
}

function save(store, samples, source = 'file') {
  const verdictOf = ({ time }) => ({ verdict: 'normal', cause: null, confidence: 1, bundle: 'b', reason: `${time}` });
  return store.save(samples, samples.map(verdictOf), source);
}

test('samples come back whole after a restart, with missing values still missing', () => {
  const folder = scratchFolder();
  const first = open(folder);
  save(first, [READING, CURVE]);
  first.close();
  const store = open(folder);
  expect([...store.readings(), ...store.curves()]).toMatchObject([READING, CURVE]);
  expect(store.latestCurve('s1')).toMatchObject(CURVE);
});

test('saving twice adds nothing, takes a new label, and never drops one', () => {
  const store = open();
  expect(save(store, [READING, CURVE])).toEqual({ added: 2, relabelled: 0 });
  const again = [
    { ...READING, label: null },
    { ...CURVE, label: 'shading' },
  ];
  expect(save(store, again)).toEqual({ added: 0, relabelled: 1 });
  expect([...store.readings(), ...store.curves()].map(({ label }) => label)).toEqual([READING.label, 'shading']);
});

test('curves of different files that share a name are told apart', () => {
  const store = open();
  save(store, [CURVE, { ...CURVE, time: CURVE.time + 1 }, { ...CURVE, time: CURVE.time + 2, id: 'c1~2' }]);
  expect(new Set([...store.curves()].map(({ id }) => id)).size).toBe(3);
});

test('an old file does not replace the latest verdict, but a live sample does after the clock steps back', () => {
  const store = open();
  const at = (time) => [{ ...READING, time }];
  save(store, at(2000), 'live');
  save(store, at(1000), 'file');
  expect(store.latestVerdict('s1', 'reading').reason).toBe('2000');
  save(store, at(1500), 'live');
  expect(store.latestVerdict('s1', 'reading').reason).toBe('1500');
});

test('a silent device updates the latest verdict, and stores no row', () => {
  const store = open();
  save(store, [readingOf({ voltage: null, current: null })], 'live');
  expect(store.latestVerdict('s1', 'reading')).not.toBeNull();
  expect([...store.readings()]).toEqual([]);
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
  ['text', (path) => writeFileSync(path, 'not a database '.repeat(100))],
  ["another program's database", (path) => new Database(path).exec('CREATE TABLE theirs (a)').close()],
])('%s is refused, and left as it is', ([, write]) => {
  const folder = scratchFolder();
  const path = join(folder, DATABASE_FILE);
  write(path);
  const before = readFileSync(path);
  expect(() => open(folder)).toThrow('is no Stringwatch database');
  expect(readFileSync(path)).toEqual(before);
});
