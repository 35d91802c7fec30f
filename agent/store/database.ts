import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { ServiceError } from '../../api/service/service-error.ts';
import { APPLICATION_ID, MIGRATIONS, migrate, versionOf } from './migrations.ts';

export const DATABASE_FILE = 'stringwatch.db';

export interface OpenOptions {
  /** Makes the folder and the database where they are missing. */
  create: boolean;
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';
export const isDamage = (error: unknown): boolean => /^(SQLITE_(NOTADB|CORRUPT)|damaged_database)/.test(codeOf(error));

/** A full, failing or read-only disk, which may pass. */
export function isDiskTrouble(error: unknown): boolean {
  const cause = error instanceof ServiceError ? error.cause : error;
  return cause !== undefined && /^(E(ROFS|NOSPC|IO|DQUOT)|SQLITE_(FULL|IOERR|READONLY|CANTOPEN))/.test(codeOf(cause));
}

function prepare(database: Database.Database, path: string): void {
  const isEmpty = database.pragma('schema_version', { simple: true }) === 0;
  if (!isEmpty && database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new ServiceError(
      'bad_data_folder',
      `${path} is no Stringwatch database. Move it away, or give --data another folder.`,
    );
  }
  if (versionOf(database) > MIGRATIONS.length) {
    const versions = `has version ${versionOf(database)}, and this release reads up to ${MIGRATIONS.length}`;
    throw new ServiceError('bad_data_folder', `${path} ${versions}. Upgrade Stringwatch.`);
  }
  // Every commit writes whole pages, and most of ours change little of each.
  if (isEmpty) database.pragma('page_size = 1024');
  database.pragma('journal_mode = WAL');
  // Each commit reaches the card before it returns. Commits are few, so this costs little.
  database.pragma('synchronous = FULL');
  database.pragma('cache_size = -2000');
  // A page that changes many times between two checkpoints is copied once.
  database.pragma('wal_autocheckpoint = 12000');
  database.pragma(`journal_size_limit = ${16 * 1024 ** 2}`);
  migrate(database);
}

/** Opens the data folder's database at the current version. */
export function openDatabase(folder: string | null, { create }: OpenOptions): Database.Database {
  const path = folder === null ? ':memory:' : join(folder, DATABASE_FILE);
  if (!create && !existsSync(path)) {
    const cure = 'Give --data the folder that "run" or "import" was given';
    throw new ServiceError('bad_data_folder', `${folder} holds no Stringwatch database. ${cure}.`);
  }
  let database: Database.Database | undefined;
  try {
    if (folder !== null) mkdirSync(folder, { recursive: true });
    database = new Database(path);
    prepare(database, path);
    return database;
  } catch (cause) {
    database?.close();
    if (isDamage(cause)) {
      throw new ServiceError(
        'damaged_database',
        `${path} is damaged. "run" sets it aside and salvages what it can; "restore" puts a backup in its place.`,
      );
    }
    if (!isDiskTrouble(cause) && !/^E(ACCES|EXIST|NOTDIR|NOENT|PERM)/.test(codeOf(cause))) throw cause;
    const cure = 'Give --data a folder that this user can write to, on a disk with room';
    throw new ServiceError('bad_data_folder', `${folder} cannot hold the database (${codeOf(cause)}). ${cure}.`, {
      cause,
    });
  }
}
