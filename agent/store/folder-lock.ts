import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { ServiceError } from '../../api/service/service-error.ts';

/** As `lockFolder`, but gives null at once where another holds the lock. */
export function tryLockFolder(folder: string, job: 'agent' | 'import'): (() => void) | null {
  try {
    return lockFolder(folder, job);
  } catch {
    return null;
  }
}

/**
 * Keeps others from doing the same job in this folder until the function that it gives is called. The lock is
 * SQLite's on an empty file, so the system frees it however the process ends.
 */
export function lockFolder(folder: string, job: 'agent' | 'import', waitMs = 0): () => void {
  let lock: Database.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    lock = new Database(join(folder, `${job}.lock`), { timeout: waitMs });
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    lock?.close();
    // A folder that cannot be written has nothing to protect, and the store says what is wrong with it.
    if ((error as NodeJS.ErrnoException).code !== 'SQLITE_BUSY') return () => {};
    throw new ServiceError(
      'folder_in_use',
      `Another ${job} is running on ${folder}. Stop it first, or give --data another folder.`,
    );
  }
  return () => lock.close();
}
