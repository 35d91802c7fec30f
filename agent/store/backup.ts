import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import Database from 'better-sqlite3';
import { flush } from '../../api/service/atomic-file.ts';
import { ServiceError } from '../../api/service/service-error.ts';
import { DATABASE_FILE } from './database.ts';
import { lockFolder } from './folder-lock.ts';
import { APPLICATION_ID, MIGRATIONS, versionOf } from './migrations.ts';
import { setAside } from './salvage.ts';
import { Store } from './store.ts';

/** Copies the database as of one moment, while the agent runs. It migrates nothing, so an upgrade can take it first. */
export function backUp(folder: string, target: string): void {
  const source = join(folder, DATABASE_FILE);
  if (!existsSync(source))
    throw new ServiceError(
      'bad_data_folder',
      `${folder} holds no Stringwatch database. Give --data the agent's folder.`,
    );
  if (existsSync(target))
    throw new ServiceError('bad_backup', `${target} exists, and is left as it is. Give a new file.`);
  const partial = `${target}.partial`;
  const database = new Database(source, { fileMustExist: true });
  try {
    rmSync(partial, { force: true });
    database.prepare('VACUUM INTO ?').run(resolve(partial));
    // SQLite leaves the copy unflushed.
    flush(partial);
    renameSync(partial, target);
    flush(dirname(target));
  } catch (error) {
    rmSync(partial, { force: true });
    throw new ServiceError(
      'bad_backup',
      `The backup cannot be written to ${target} (${(error as Error).message}). Check its folder and the room on its disk.`,
    );
  } finally {
    database.close();
  }
}

function problemWith(path: string): string | null {
  const database = new Database(path);
  try {
    if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) return 'is no Stringwatch backup';
    if (versionOf(database) > MIGRATIONS.length) return 'is from a later release';
    return database.pragma('quick_check(1)', { simple: true }) === 'ok' ? null : 'is damaged';
  } catch {
    return 'is damaged, or is no Stringwatch backup';
  } finally {
    database.close();
  }
}

/** Puts a backup in the database's place. Gives the path at which the replaced one is kept, if there was one. */
export function restore(folder: string, backup: string): string | null {
  if (!existsSync(backup))
    throw new ServiceError('bad_backup', `${backup} does not exist. Give a file that "backup" wrote.`);
  const unlock = lockFolder(folder, 'agent');
  const path = join(folder, DATABASE_FILE);
  const partial = `${path}.partial`;
  try {
    mkdirSync(folder, { recursive: true });
    copyFileSync(backup, partial);
    const problem = problemWith(partial);
    if (problem) throw new ServiceError('bad_backup', `${backup} ${problem}. Nothing was changed.`);
    flush(partial);
    const aside = existsSync(path) ? setAside(folder, 'replaced') : null;
    renameSync(partial, path);
    const store = new Store(folder, { create: false });
    // It will use sequence numbers again that the central site may have seen.
    store.settings.renewIdentity();
    store.close();
    flush(folder);
    return aside;
  } finally {
    rmSync(partial, { force: true });
    unlock();
  }
}
