import Database from 'better-sqlite3';
import type { Sample } from '../samples.ts';

/** In points of a curve, of which a reading weighs about four. This many take some 50 MB. */
const MOST_IN_MEMORY = 1_000_000;

/** At one time the readings come first, so that a curve can take their weather. */
const rankOf = ({ kind }: Sample): number => Number(kind === 'curve');

export const byTime = (a: Sample, b: Sample): number => a.time - b.time || rankOf(a) - rankOf(b);

/** Sorts any number of samples by time. Those that do not fit in memory go to a temporary database. */
export class TimeOrder implements Iterable<Sample> {
  count = 0;
  private readonly mostInMemory: number;
  private held: Sample[] = [];
  private weight = 0;
  private overflow: Database.Database | undefined;

  constructor(mostInMemory = MOST_IN_MEMORY) {
    this.mostInMemory = mostInMemory;
  }

  add(sample: Sample): void {
    this.count += 1;
    this.held.push(sample);
    this.weight += 4 + (sample.kind === 'curve' ? sample.points.length : 0);
    // Once the disk is in use, small batches cost no more and hold less.
    if (this.weight > this.mostInMemory / (this.overflow ? 20 : 1)) this.spill();
  }

  *[Symbol.iterator](): Generator<Sample> {
    if (!this.overflow) return yield* this.held.sort(byTime);
    const database = this.spill();
    database.exec('CREATE INDEX IF NOT EXISTS by_time ON samples (time, rank)');
    const query = database.prepare<[], string>('SELECT sample FROM samples ORDER BY time, rank, rowid');
    for (const text of query.pluck().iterate()) yield JSON.parse(text);
  }

  close(): void {
    this.overflow?.close();
  }

  private spill(): Database.Database {
    // SQLite unlinks a database without a name, so that not even a crash leaves it behind.
    this.overflow ??= new Database('').exec('PRAGMA journal_mode = OFF; CREATE TABLE samples (time, rank, sample)');
    const insert = this.overflow.prepare('INSERT INTO samples VALUES (?, ?, ?)');
    this.overflow.transaction(() => {
      for (const sample of this.held) insert.run(sample.time, rankOf(sample), JSON.stringify(sample));
    })();
    [this.held, this.weight] = [[], 0];
    return this.overflow;
  }
}
