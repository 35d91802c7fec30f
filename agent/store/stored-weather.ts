import type { Database, Statement } from 'better-sqlite3';

export const CONDITIONS = ['irradiance', 'moduleTemp'] as const;
export type Condition = (typeof CONDITIONS)[number];

export interface Measurement {
  time: number;
  value: number;
}

type Query = Statement<{ string: string; time: number; reach: number }, Measurement>;

/** The conditions in stored readings. Those that a reading itself borrowed are left out, so that no value drifts. */
export class StoredWeather {
  private readonly queries: Record<Condition, Query[]>;

  constructor(database: Database) {
    const either = (column: string): Query[] =>
      ['@time - @reach AND @time ORDER BY time DESC', '@time AND @time + @reach ORDER BY time'].map((range) =>
        database.prepare(
          `SELECT time, ${column} AS value FROM readings
           WHERE string = @string AND ${column} IS NOT NULL AND conditions_from IS NULL AND time BETWEEN ${range} LIMIT 1`,
        ),
      );
    this.queries = { irradiance: either('irradiance'), moduleTemp: either('module_temp') };
  }

  /** The last measurement before the time and the first after it, where they lie within `reach` milliseconds. */
  around(condition: Condition, string: string, time: number, reach: number): Measurement[] {
    return this.queries[condition].flatMap((query) => query.get({ string, time, reach }) ?? []);
  }
}
