import { createHash } from 'node:crypto';
import { type Batch, COLUMNS, type Cursor, type SampleBatch, type Stream } from '../../api/sync/protocol.ts';
import { selected } from '../store/sample-rows.ts';
import type { Store } from '../store/store.ts';

const markOf = (row: unknown[]): string => createHash('sha256').update(JSON.stringify(row)).digest('hex').slice(0, 16);

/** What never changes in a row. Null if the row is gone. */
export function markAt({ database }: Store, stream: Stream, sequence: number): string | null {
  const columns = {
    readings: 'time, string, voltage, current',
    curves: 'time, string, points',
    labels: 'record',
    incidents: 'record',
  }[stream];
  const row = database
    .prepare<[number], unknown[]>(`SELECT ${columns} FROM ${stream} WHERE sequence = ?`)
    .raw()
    .get(sequence);
  return row ? markOf(row) : null;
}

export function lastSequence({ database }: Store, stream: Stream): number {
  return database.prepare<[], number>(`SELECT max(sequence) FROM ${stream}`).pluck().get() ?? 0;
}

export type Content = Pick<Batch, 'rows'> & { last: Cursor; count: number };

function columnsOf(names: string[], rows: unknown[][]): SampleBatch['rows'] {
  // By string, so that each value follows one like it.
  const [time, string] = [names.indexOf('time'), names.indexOf('string')];
  rows.sort(
    (a, b) =>
      Number((a[string] as string) > (b[string] as string)) - Number((a[string] as string) < (b[string] as string)),
  );
  const valueAt = (name: string, column: number, row: number): unknown => {
    const value = rows[row][column];
    if (name === 'points') return JSON.parse(value as string);
    return name === 'time' ? (value as number) - ((rows[row - 1]?.[time] as number) ?? 0) : value;
  };
  return Object.fromEntries(
    names.map((name, column) => [name, rows.map((_, row) => valueAt(name, column, row))]),
  ) as SampleBatch['rows'];
}

/** Up to `count` rows after a sequence, or null if there are none. */
export function contentAfter(store: Store, stream: Stream, after: number, count: number): Content | null {
  const names = stream === 'readings' || stream === 'curves' ? COLUMNS[stream] : ['record'];
  const query = store.database.prepare<number[], unknown[]>(
    `SELECT ${selected(names)}, sequence FROM ${stream} WHERE sequence > ? ORDER BY sequence LIMIT ?`,
  );
  // One snapshot, since a record that changes takes a new sequence.
  return store.database.transaction(() => {
    const rows = query.raw().all(after, count);
    const sequence = rows.at(-1)?.at(-1) as number | undefined;
    if (sequence === undefined) return null;
    const last = { sequence, mark: markAt(store, stream, sequence) as string };
    return {
      last,
      count: rows.length,
      rows: names.length > 1 ? columnsOf(names, rows) : rows.map(([record]) => JSON.parse(record as string)),
    };
  })();
}

export const emptyRows = (stream: Stream): Batch['rows'] =>
  stream === 'readings' || stream === 'curves' ? columnsOf(COLUMNS[stream], []) : [];
