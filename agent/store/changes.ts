import type { Database } from 'better-sqlite3';
import type { Settings } from './settings.ts';

/**
 * What has changed behind the back of whoever judged the days. The agent and `import` learn of each other's work from
 * it, and work that a kill cut short is taken up from it. Its writes belong inside a transaction.
 */
export class Changes {
  private readonly database: Database;
  private readonly settings: Settings;

  constructor(database: Database, settings: Settings) {
    [this.database, this.settings] = [database, settings];
  }

  /** Rises with each change. */
  get revision(): number {
    return this.settings.get<number>('revision') ?? 0;
  }

  /** The start of a day whose slots and spells lack some of its stored readings. */
  get firstStaleDay(): number | null {
    const query = 'SELECT min(start) FROM changed_days WHERE is_stale';
    return this.database.prepare<[], number | null>(query).pluck().get() ?? null;
  }

  get staleDayCount(): number {
    return this.database.prepare<[], number>('SELECT count(*) FROM changed_days WHERE is_stale').pluck().get() ?? 0;
  }

  /** The strings whose spells lack some of their stored curves. */
  get staleCurves(): string[] {
    return this.settings.get<string[]>('staleCurves') ?? [];
  }

  /** The time from which a released database's history has yet to become slots. */
  get upgradeFrom(): number | null {
    return this.settings.get<number>('upgradeFrom');
  }

  /** Whether any stored sample has yet to be summed up. */
  get isPending(): boolean {
    return this.upgradeFrom !== null || this.firstStaleDay !== null || this.staleCurves.length > 0;
  }

  noteDay(start: number, state: 'stale' | 'summed'): void {
    this.database
      .prepare('REPLACE INTO changed_days VALUES (?, ?, ?)')
      .run(start, this.next(), Number(state === 'stale'));
  }

  /** Unlike `noteDay`, it leaves a stale day stale. */
  touchDay(start: number): void {
    this.database
      .prepare('INSERT INTO changed_days VALUES (?, ?, 0) ON CONFLICT DO UPDATE SET revision = excluded.revision')
      .run(start, this.next());
  }

  noteCurves(string: string, state: 'stale' | 'summed'): void {
    const others = this.staleCurves.filter((id) => id !== string);
    this.settings.set('staleCurves', state === 'stale' ? [...others, string] : others);
    this.next();
  }

  /** Whether a day that starts before a time has changed since a revision. */
  hasChanged(before: number, since: number): boolean {
    const query = 'SELECT 1 FROM changed_days WHERE start < ? AND revision > ? LIMIT 1';
    return this.database.prepare(query).get(before, since) !== undefined;
  }

  /** Raises the revision, and gives it. */
  next(): number {
    const revision = this.revision + 1;
    this.settings.set('revision', revision);
    return revision;
  }
}
