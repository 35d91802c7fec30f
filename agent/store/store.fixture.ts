import { onTestFinished } from 'vitest';
import { scratchFolder } from '../../testing/scratch.ts';
import { readingOf } from '../site/site.fixture.ts';
import { Store } from './store.ts';

export function openStore(folder = scratchFolder()) {
  const store = new Store(folder, { create: true });
  onTestFinished(() => store.close());
  return store;
}

export const verdictOf = ({ kind, string, time }) => ({
  kind,
  string,
  time: new Date(time).toISOString(),
  verdict: 'normal',
  cause: null,
  confidence: 1,
  bundle: 'b',
  expected: { pmp: 3000 },
});

export const save = (store, samples) =>
  store.atomically(() => store.writer.addImported(samples, samples.map(verdictOf)));

export const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** Readings ten seconds apart, each with its number as its voltage. */
export const numbered = (from, to) =>
  range(from, to).map((number) =>
    readingOf({ time: Date.UTC(2026, 5, 1) + 10_000 * number, voltage: number, current: 8 }),
  );

export const voltagesIn = (store) => [...store.readings()].map(({ voltage }) => voltage);

export const labelOn = (id, from, to) => ({
  id,
  action: 'review',
  author: 'Night shift',
  created: new Date(from).toISOString(),
  incident: null,
  label: id,
  note: null,
  spans: [{ string: 's1', kind: 'reading', from, to }],
  undone: false,
});
