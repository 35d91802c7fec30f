import type { Database } from 'better-sqlite3';

/** Which files of the watched folder have been imported, and the version that each then had. */
export class ImportedFiles {
  private readonly database: Database;

  constructor(database: Database) {
    this.database = database;
  }

  versions(): Map<string, string> {
    return new Map(this.database.prepare<[], [string, string]>('SELECT name, version FROM imported_files').raw().all());
  }

  record(name: string, version: string): void {
    this.database.prepare('INSERT OR REPLACE INTO imported_files VALUES (?, ?)').run(name, version);
  }

  forget(name: string): void {
    this.database.prepare('DELETE FROM imported_files WHERE name = ?').run(name);
  }
}
