import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { AgentError } from '../agent-error.ts';
import { APPLICATION_ID, MIGRATIONS, migrate, versionOf } from './migrations.ts';

export const DATABASE_FILE = 'stringwatch.db';

const DAMAGED = 'is damaged, or is no Stringwatch database. Move it away to start a new one, or restore a copy';

function refusal(path: string, problem: string): AgentError {
  return new AgentError('bad_data_folder', `${path} ${problem}.`);
}

function prepare(database: Database.Database, path: string): void {
  const isEmpty = database.pragma('schema_version', { simple: true }) === 0;
  if (!isEmpty && database.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw refusal(path, DAMAGED);
  if (versionOf(database) > MIGRATIONS.length) {
    const versions = `has version ${versionOf(database)}, and this release reads up to ${MIGRATIONS.length}`;
    throw refusal(path, `${versions}. Upgrade Stringwatch`);
  }
  database.pragma('journal_mode = WAL');
  // With a write-ahead log, a power cut at this level can lose the last commits, but cannot corrupt the file.
  database.pragma('synchronous = NORMAL');
  migrate(database);
}

/** Opens the data folder's database at the current version. With `create`, it makes both where they are missing. */
export function openDatabase(folder: string, { create }: { create: boolean }): Database.Database {
  const path = join(folder, DATABASE_FILE);
  if (!create && !existsSync(path)) {
    throw refusal(folder, 'holds no Stringwatch database. Give --data the folder that "run" or "import" was given');
  }
  let database: Database.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    database = new Database(path);
    prepare(database, path);
    return database;
  } catch (error) {
    database?.close();
    const { code = '' } = error as NodeJS.ErrnoException;
    if (/^SQLITE_(NOTADB|CORRUPT)/.test(code)) throw refusal(path, DAMAGED);
    if (!/^(E(ACCES|EXIST|NOTDIR|NOENT|PERM|ROFS)|SQLITE_(CANTOPEN|READONLY))/.test(code)) throw error;
    throw refusal(folder, `cannot hold the database (${code}). Give --data a folder that this user can write to`);
  }
}
