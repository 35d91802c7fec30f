import type { Database } from 'better-sqlite3';

/**
 * Step n takes a database from version n to n + 1. A released step never changes: add another.
 * Times are milliseconds since 1970. `sequence` orders rows by arrival, and is never used twice.
 */
export const MIGRATIONS: string[] = [
  `
  CREATE TABLE readings (
    sequence INTEGER PRIMARY KEY AUTOINCREMENT,
    arrived INTEGER NOT NULL,
    time INTEGER NOT NULL,
    string TEXT NOT NULL,
    voltage REAL,
    current REAL,
    irradiance REAL,
    module_temp REAL,
    ambient_temp REAL,
    wind_speed REAL,
    conditions_from TEXT, -- null where irradiance and module_temp were measured with the sample
    label TEXT,
    verdict TEXT NOT NULL,
    cause TEXT,
    confidence REAL,
    bundle TEXT NOT NULL
  ) STRICT;
  CREATE INDEX readings_by_string ON readings (string, time);

  CREATE TABLE curves (
    sequence INTEGER PRIMARY KEY AUTOINCREMENT,
    arrived INTEGER NOT NULL,
    time INTEGER NOT NULL,
    string TEXT NOT NULL,
    id TEXT NOT NULL,
    irradiance REAL,
    module_temp REAL,
    conditions_from TEXT,
    label TEXT,
    verdict TEXT NOT NULL,
    cause TEXT,
    confidence REAL,
    bundle TEXT NOT NULL,
    points TEXT NOT NULL -- JSON: [[voltage, current], ...], as measured
  ) STRICT;
  CREATE INDEX curves_by_string ON curves (string, time);

  -- The whole verdict is kept for the latest sample only: on every reading it would take six times the space.
  CREATE TABLE latest (
    string TEXT NOT NULL,
    kind TEXT NOT NULL,
    time INTEGER NOT NULL,
    sequence INTEGER, -- of the reading or curve; null when a device gave nothing to store
    verdict TEXT NOT NULL, -- JSON
    PRIMARY KEY (string, kind)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE imported_files (
    name TEXT PRIMARY KEY, -- its path within the watched folder
    version TEXT NOT NULL
  ) STRICT, WITHOUT ROWID;
  `,
];

/** "Strw": marks the file as ours. */
export const APPLICATION_ID = 0x53747277;

export function versionOf(database: Database): number {
  return database.pragma('user_version', { simple: true }) as number;
}

/** Applies the steps that the database lacks: all of them, or after a failure or a power cut, none. */
export function migrate(database: Database, migrations: string[] = MIGRATIONS): void {
  if (versionOf(database) >= migrations.length) return;
  database
    .transaction(() => {
      // Read again under the lock: another process may have migrated since.
      for (const step of migrations.slice(versionOf(database))) database.exec(step);
      database.pragma(`application_id = ${APPLICATION_ID}`);
      database.pragma(`user_version = ${migrations.length}`);
    })
    .immediate();
}
