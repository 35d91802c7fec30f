import { randomBytes } from 'node:crypto';
import type { Database, Statement } from 'better-sqlite3';

/** Small values by name, as JSON. */
export class Settings {
  private readonly read: Statement<[string], string>;
  private readonly write: Statement<[string, string]>;

  constructor(database: Database) {
    this.read = database.prepare<[string], string>('SELECT value FROM settings WHERE name = ?').pluck();
    this.write = database.prepare(
      'INSERT INTO settings VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value',
    );
  }

  get<Value>(name: string): Value | null {
    return JSON.parse(this.read.get(name) ?? 'null');
  }

  set(name: string, value: unknown): void {
    this.write.run(name, JSON.stringify(value));
  }

  /** Names this run of sequence numbers. A database that may use some again must take a new name. */
  get identity(): string {
    return this.get<string>('identity') ?? this.renewIdentity();
  }

  renewIdentity(): string {
    const identity = randomBytes(8).toString('hex');
    this.set('identity', identity);
    return identity;
  }
}
