import { existsSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { SLOT } from '../../diagnosis/slots/slot.ts';
import { DATABASE_FILE, isDamage } from './database.ts';
import { Store } from './store.ts';

/** Checking a larger file would keep a box blind for minutes at each start. Its damage is found when a page is read. */
const LARGEST_CHECKED = 200 * 1024 ** 2;
/** The most precious first. The sums in `history` are made again from the readings that survive. */
const TABLES = [
  'labels',
  'incidents',
  'curves',
  'readings',
  'settings',
  'outbox',
  'repairs',
  'resets',
  'spells',
  'slots',
];
const ROWS_A_READ = 2000;
/** Past this, a damaged table is taken to have ended. */
const LONGEST_SKIP = 2 ** 26;

/** Moves the database out of the way with its log, and gives its new path. It is never deleted. */
export function setAside(folder: string, why: string): string {
  const path = join(folder, DATABASE_FILE);
  const aside = join(folder, `${why}-${new Date().toISOString().replace(/\D/g, '')}.db`);
  for (const suffix of ['-wal', '-shm', '']) if (existsSync(path + suffix)) renameSync(path + suffix, aside + suffix);
  return aside;
}

/** Copies every row that can still be read, leaping ever further over damaged pages. */
function copyTable(from: Database.Database, store: Store, table: string): number {
  // Slots have no rowid, so their quarters of an hour are numbered. Each read ends with a whole one.
  const read = from.prepare<number[], Record<string, unknown>>(
    table === 'slots'
      ? `SELECT start / ${SLOT} + 1 AS _row, * FROM slots WHERE start >= ? * ${SLOT} ORDER BY start`
      : `SELECT rowid AS _row, * FROM ${table} WHERE rowid > ? ORDER BY rowid`,
  );
  const columns = read
    .columns()
    .slice(1)
    .map(({ name }) => name);
  const insert = store.database.prepare(
    `INSERT OR IGNORE INTO ${table} (${columns}) VALUES (${columns.map((name) => `@${name}`)})`,
  );
  let [after, skip, copied] = [0, 1, 0];
  while (skip < LONGEST_SKIP) {
    const rows: Record<string, unknown>[] = [];
    let isBroken = false;
    try {
      for (const row of read.iterate(after)) {
        if (rows.length >= ROWS_A_READ && row._row !== rows.at(-1)?._row) break;
        rows.push(row);
      }
    } catch {
      isBroken = true;
    }
    store.atomically(() => {
      for (const row of rows) {
        try {
          for (const json of [row.record, row.value, row.points, row.details, row.kept])
            if (json !== undefined && json !== null) JSON.parse(json as string);
          copied += insert.run(row).changes;
        } catch (error) {
          // A garbled row is dropped, and a full disk is not hidden.
          if (/^SQLITE_(FULL|IOERR)/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
        }
      }
    });
    if (!isBroken && rows.length < ROWS_A_READ) break;
    skip = rows.length > 0 ? 1 : Math.ceil(1.3 * skip);
    after = Math.max(after, Number(rows.at(-1)?._row ?? 0)) + (isBroken ? skip : 0);
  }
  return copied;
}

/** Starts a new database from what is left of a damaged one. Gives it, and what to tell the user. */
export function salvage(folder: string): { store: Store; report: string } {
  const aside = setAside(folder, 'damaged');
  const store = new Store(folder, { create: true });
  const counts: string[] = [];
  const damaged = new Database(aside, { readonly: true });
  // Without this, SQLite reads nothing from a file that is shorter than its header says.
  damaged.unsafeMode(true).pragma('writable_schema = ON');
  for (const table of TABLES) {
    try {
      counts.push(`${copyTable(damaged, store, table)} ${table}`);
    } catch {
      counts.push(`no ${table}`);
    }
  }
  damaged.close();
  store.settings.set('rolledUpTo', 0);
  // What was made from the lost rows is made again from those that are left.
  for (const name of ['summedFor', 'checkpoint']) store.settings.set(name, null);
  if (store.settings.get('slotsUpTo') === null) store.settings.set('slotsUpTo', store.lastReading);
  store.settings.renewIdentity();
  return {
    store,
    report: `The database was damaged, and is set aside as ${aside}. Salvaged: ${counts.slice(0, 4).join(', ')}.`,
  };
}

/** Opens the folder's store, and replaces it if it is damaged. */
export function openSound(folder: string): { store: Store; report: string | null } {
  let store: Store | undefined;
  try {
    store = new Store(folder, { create: true });
    const isSmall = statSync(join(folder, DATABASE_FILE)).size < LARGEST_CHECKED;
    if (!isSmall || store.database.pragma('quick_check(1)', { simple: true }) === 'ok') return { store, report: null };
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  store?.close();
  return salvage(folder);
}
