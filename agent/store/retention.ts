// Bounds the store's size. Labels, incidents, slots, spells and labelled samples never go.

import { labelFinder } from '../../api/labels/apply-labels.ts';
import { DAY } from '../../models/time.ts';
import { SPANS } from './history.ts';
import type { Kind } from './sample-rows.ts';
import type { Store } from './store.ts';

export const RAW_DAYS = 30;
const ROWS_A_STEP = 5000;
/** Once at its quota, the store is brought down to this share of it. */
const ROOM = 0.95;

export interface Limits {
  quotaBytes: number;
  /** The last sample of each kind that the central site has. Null where there is no central site. */
  synced: Record<Kind, number> | null;
}

/** Pages that were freed are used again, so the file stops growing though it never shrinks. */
export function usedBytes({ database }: Store): number {
  const pragma = (name: string): number => database.pragma(name, { simple: true }) as number;
  return (pragma('page_count') - pragma('freelist_count')) * pragma('page_size');
}

/**
 * Notes what has arrived. Age is counted in the store's own time, which moves at most a day at each call, so that a
 * clock that leaps years ahead deletes nothing.
 */
export function noteArrivals({ database, settings }: Store, now: number): void {
  const known = settings.get<{ clock: number; age: number }>('storeTime') ?? { clock: now, age: 0 };
  const age = known.age + Math.min(DAY, Math.max(0, now - known.clock));
  settings.set('storeTime', { clock: now, age });
  database
    .prepare('INSERT OR IGNORE INTO arrivals SELECT max(sequence), ? FROM readings HAVING max(sequence) > 0')
    .run(age);
}

/** Deletes a step of unlabelled samples up to a sequence. Gives the last that it looked at, or null if none is left. */
function deleteStep(store: Store, kind: Kind, upTo: number): number | null {
  const { database, settings } = store;
  const after = settings.get<number>(`${kind}sPrunedTo`) ?? 0;
  const rows = database
    .prepare<number[], { sequence: number; string: string; time: number; label: string | null }>(
      `SELECT sequence, string, time, label FROM ${kind}s
       WHERE sequence > ? AND sequence <= min(?, (SELECT max(sequence) - 1 FROM ${kind}s)) ORDER BY sequence LIMIT ?`,
    )
    .all(after, upTo, kind === 'curve' ? ROWS_A_STEP / 50 : ROWS_A_STEP);
  if (rows.length === 0) return null;
  const labelOf = labelFinder(store.labels.all());
  const remove = database.prepare(`DELETE FROM ${kind}s WHERE sequence = ?`);
  const last = rows[rows.length - 1].sequence;
  store.atomically(() => {
    for (const row of rows) if (row.label === null && labelOf({ ...row, kind }) === null) remove.run(row.sequence);
    settings.set(`${kind}sPrunedTo`, last);
    if (kind === 'reading') database.prepare('DELETE FROM arrivals WHERE sequence <= ?').run(last);
  });
  return last;
}

/** Deletes in short steps, between which the caller lets other work run. Gives a warning if the quota cut data short. */
export function* prune(store: Store, { quotaBytes, synced }: Limits): Generator<void, string | null> {
  const { database, settings, history, changes } = store;
  // Their slots and spells are all that will be left of the samples.
  if (changes.isPending) return null;
  const age = settings.get<{ age: number }>('storeTime')?.age ?? 0;
  const old =
    database
      .prepare<[number], number>('SELECT max(sequence) FROM arrivals WHERE time <= ?')
      .pluck()
      .get(age - RAW_DAYS * DAY) ?? 0;
  while (deleteStep(store, 'reading', Math.min(old, history.rolledUpTo, synced?.reading ?? old)) !== null) yield;
  if (usedBytes(store) <= quotaBytes) return null;

  let isUnsyncedLost = false;
  const oldestQuarters = database.prepare(
    `DELETE FROM history WHERE span = @span AND start < (SELECT min(start) FROM history WHERE span = @span) + ${7 * DAY}`,
  );
  const isFull = (): boolean => usedBytes(store) > ROOM * quotaBytes;
  for (const kind of ['reading', 'curve'] as const) {
    while (isFull()) {
      const last = deleteStep(store, kind, kind === 'reading' ? history.rolledUpTo : Number.MAX_SAFE_INTEGER);
      if (last === null) break;
      isUnsyncedLost ||= synced !== null && last > synced[kind];
      yield;
    }
    while (kind === 'reading' && isFull() && oldestQuarters.run({ span: SPANS.quarterHour }).changes > 0) yield;
  }
  const lost = isUnsyncedLost ? ', some before they were synced' : '';
  return `The store is at its quota of ${Math.round(quotaBytes / 1e6)} MB, so the oldest readings were rolled up early${lost}. Raise "quotaMegabytes", or poll less often.`;
}
