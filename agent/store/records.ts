import type { Database } from 'better-sqlite3';

/** A table of JSON records by id. Each change takes the next sequence number, so that sync finds it. */
export class Records<Item extends { id: string }> {
  private readonly database: Database;
  private readonly table: string;

  constructor(database: Database, table: 'incidents' | 'labels') {
    this.database = database;
    this.table = table;
  }

  put(item: Item): void {
    const { database, table } = this;
    const next = `(SELECT coalesce(max(sequence), 0) + 1 FROM ${table})`;
    database
      .prepare(
        `INSERT INTO ${table} (sequence, id, record) VALUES (${next}, ?, ?)
         ON CONFLICT (id) DO UPDATE SET sequence = excluded.sequence, record = excluded.record WHERE record != excluded.record`,
      )
      .run(item.id, JSON.stringify(item));
  }

  get(id: string): Item | null {
    const query = this.database.prepare<[string], string>(`SELECT record FROM ${this.table} WHERE id = ?`);
    return JSON.parse(query.pluck().get(id) ?? 'null');
  }

  /** In the order of their last change. */
  all(): Item[] {
    const query = this.database.prepare<[], string>(`SELECT record FROM ${this.table} ORDER BY sequence`);
    return query
      .pluck()
      .all()
      .map((record) => JSON.parse(record));
  }
}
