import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../testing/scratch.ts';
import { Store } from '../store/store.ts';
import { INBOX_TIMES, Inbox } from './inbox.ts';

function watched(status = 'imported') {
  const [folder, store] = [scratchFolder(), new Store(scratchFolder(), { create: true })];
  onTestFinished(() => store.close());
  const imports = [];
  let now = 0;
  const importer = async (path, options) => {
    imports.push([relative(folder, path), ...options]);
    return { status, report: 'Give --string.' };
  };
  const parts = {
    folder,
    importer,
    strings: ['s1'],
    imported: () => store.importedFiles,
    log: pino({ level: 'silent' }),
    now: () => now,
  };
  const box = {
    folder,
    imports,
    inbox: new Inbox(parts),
    restart: () => Object.assign(box, { inbox: new Inbox(parts) }),
    drop(name, text = 'a\n') {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    },
    async wait(ms = INBOX_TIMES.settle) {
      await box.inbox.scan();
      now += ms;
      await box.inbox.scan();
    },
  };
  return box;
}

test('a file is imported once it rests, not again after a restart, and again when it changes', async () => {
  const box = watched();
  box.drop('day.csv');
  box.drop('day.csv.part');
  await box.wait(100);
  expect(box.imports).toEqual([]);
  await box.wait();
  await box.restart().wait();
  expect(box.imports).toEqual([['day.csv']]);
  expect(existsSync(join(box.folder, 'day.csv.imported.txt'))).toBe(true);
  box.drop('day.csv', 'a\nb\n');
  await box.wait();
  expect(box.imports).toHaveLength(2);
});

test('a copy that stops inside a line is given longer', async () => {
  const box = watched();
  box.drop('day.csv', 'a\n27');
  await box.wait();
  expect(box.imports).toEqual([]);
  await box.wait(INBOX_TIMES.settleIfCut);
  expect(box.imports).toHaveLength(1);
});

test('a refused file is kept, explained, and tried again when its options change', async () => {
  const box = watched('refused');
  box.drop('s1/day.csv');
  await box.wait();
  await box.wait();
  expect(readFileSync(join(box.folder, 's1/day.csv.refused.txt'), 'utf8')).toMatch(/Give --string.*options.txt/s);
  expect(box.inbox.state.refused).toEqual([{ file: 's1/day.csv', problem: 'Give --string.' }]);
  box.drop('options.txt', 'date-order dmy\n');
  await box.wait();
  expect(box.imports).toEqual([
    ['s1/day.csv', '--string=s1'],
    ['s1/day.csv', '--date-order=dmy', '--string=s1'],
  ]);
});

test('options in the folder cannot redirect the import', async () => {
  const box = watched();
  box.drop('day.csv');
  box.drop('options.txt', '--data elsewhere\n');
  await box.wait();
  expect([box.imports, box.inbox.state.refused[0].problem]).toEqual([[], expect.stringContaining('is not an option')]);
});
