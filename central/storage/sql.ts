import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ServiceError } from '../../api/service/service-error.ts';

/** The SQL that SQLite and PostgreSQL share. Every change is one statement, so no transaction is needed. */
export interface Sql {
  /** Parameters are written as ?. */
  query<Row>(text: string, ...parameters: unknown[]): Promise<Row[]>;
  close(): Promise<void>;
}

export const CENTRAL_FILE = 'central.db';

/** Step n takes the schema from version n to n + 1. A released step never changes. Times are milliseconds since 1970. */
const MIGRATIONS = [
  `
  CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
  CREATE TABLE agents (
    name TEXT PRIMARY KEY, site TEXT NOT NULL,
    code_hash TEXT UNIQUE, code_expires BIGINT, credential_hash TEXT UNIQUE,
    last_seen BIGINT, release TEXT, store TEXT, design TEXT,
    bundle TEXT, bundle_since BIGINT
  );
  CREATE TABLE batches (
    agent TEXT NOT NULL, store TEXT NOT NULL, stream TEXT NOT NULL, after BIGINT NOT NULL,
    last BIGINT NOT NULL, mark TEXT NOT NULL,
    count BIGINT NOT NULL, labelled BIGINT NOT NULL, earliest BIGINT, latest BIGINT,
    body BYTEA, -- as it was sent
    PRIMARY KEY (agent, store, stream, after)
  );
  CREATE TABLE records (
    agent TEXT NOT NULL, stream TEXT NOT NULL, id TEXT NOT NULL,
    store TEXT NOT NULL, sequence BIGINT NOT NULL, is_open INTEGER NOT NULL, record TEXT NOT NULL,
    PRIMARY KEY (agent, stream, id)
  );
  CREATE TABLE bundles (
    site TEXT NOT NULL, serial BIGINT NOT NULL, id TEXT NOT NULL, signed TEXT NOT NULL,
    stage TEXT NOT NULL, -- trial, released or halted
    PRIMARY KEY (site, serial)
  );
  CREATE TABLE retrainings (site TEXT PRIMARY KEY, requested BIGINT NOT NULL, started BIGINT NOT NULL, finished BIGINT NOT NULL, outcome TEXT);
  `,
];

const VERSION_TABLE = 'CREATE TABLE IF NOT EXISTS schema_steps (step INTEGER PRIMARY KEY)';
const COUNT_STEPS = 'SELECT count(*) AS count FROM schema_steps';

function stepsAfter(version: number): string {
  if (version > MIGRATIONS.length)
    throw new ServiceError(
      'bad_data_folder',
      "The central site's database is from a later release. Upgrade Stringwatch.",
    );
  return MIGRATIONS.map((step, index) => `${step}; INSERT INTO schema_steps VALUES (${index});`)
    .slice(version)
    .join('');
}

async function openSqlite(folder: string): Promise<Sql> {
  const { default: Database } = await import('better-sqlite3');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const database = new Database(join(folder, CENTRAL_FILE));
  database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; ${VERSION_TABLE}`);
  database
    .transaction(() => database.exec(stepsAfter(database.prepare(COUNT_STEPS).pluck().get() as number)))
    .immediate();
  return {
    async query<Row>(text: string, ...parameters: unknown[]): Promise<Row[]> {
      const statement = database.prepare<unknown[], Row>(text);
      if (statement.reader) return statement.all(parameters);
      statement.run(parameters);
      return [];
    },
    close: async () => void database.close(),
  };
}

const BIGINT_TYPE = 20;

async function openPostgres(connectionString: string): Promise<Sql> {
  const { default: pg } = await import('pg');
  const types = new pg.TypeOverrides();
  types.setTypeParser(BIGINT_TYPE, Number);
  const pool = new pg.Pool({ connectionString, types, connectionTimeoutMillis: 15_000 });
  // An idle connection that the server drops is replaced at the next query.
  pool.on('error', () => {});
  const client = await pool.connect();
  try {
    await client.query(`BEGIN; SELECT pg_advisory_xact_lock(1937011319); ${VERSION_TABLE}`);
    await client.query(`${stepsAfter((await client.query(COUNT_STEPS)).rows[0].count)} COMMIT`);
  } finally {
    client.release(true);
  }
  return {
    async query<Row>(text: string, ...parameters: unknown[]): Promise<Row[]> {
      let count = 0;
      return (
        await pool.query(
          text.replace(/\?/g, () => `$${++count}`),
          parameters,
        )
      ).rows;
    },
    close: () => pool.end(),
  };
}

export interface StorageOptions {
  data?: string;
  database?: string;
}

export async function openSql({ data, database }: StorageOptions): Promise<Sql> {
  if (database !== undefined && !/^postgres(ql)?:\/\//.test(database)) {
    throw new ServiceError(
      'bad_data_folder',
      '--database takes a URL such as postgres://user@host/name. Leave it out to use SQLite.',
    );
  }
  if (database === undefined && data === undefined)
    throw new ServiceError('bad_data_folder', 'Give --data a folder, or --database a URL.');
  try {
    return await (database === undefined ? openSqlite(data as string) : openPostgres(database));
  } catch (error) {
    if (error instanceof ServiceError) throw error;
    const { message, code } = error as NodeJS.ErrnoException;
    throw new ServiceError(
      'bad_data_folder',
      `The central site's database cannot be opened (${message || code}). Check ${database ? '--database' : '--data'}.`,
    );
  }
}
