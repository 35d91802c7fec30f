import type { Database } from 'better-sqlite3';
import type { HistoryPoint } from '../../api/schemas/box.ts';
import { DAY, MINUTE } from '../../models/time.ts';
import type { Settings } from './settings.ts';

export const SPANS = { quarterHour: 15 * MINUTE, day: DAY, week: 7 * DAY };
/** A longer step would hold up a poll. */
const ROWS_A_STEP = 10_000;

/** Readings summed by quarter of an hour, day and week. They outlive the readings, and make any range cheap to draw. */
export class History {
  private readonly database: Database;
  private readonly settings: Settings;

  constructor(database: Database, settings: Settings) {
    this.database = database;
    this.settings = settings;
  }

  /** The last reading that has been summed. */
  get rolledUpTo(): number {
    return this.settings.get<number>('rolledUpTo') ?? 0;
  }

  /** Sums some new readings, and says whether any are left. Days start `utcOffset` before midnight UTC, as on the first call. */
  rollUp(utcOffset: number): boolean {
    const { database, settings } = this;
    const newest = database.prepare<[], number>('SELECT max(sequence) FROM readings').pluck().get() ?? 0;
    if (newest <= this.rolledUpTo) return false;
    const step = (): boolean => {
      const after = this.rolledUpTo;
      const upTo = Math.min(newest, after + ROWS_A_STEP);
      const offset = settings.get<number>('utcOffset') ?? utcOffset;
      database
        .prepare(
          `WITH quarters AS MATERIALIZED (
             SELECT time - time % ${SPANS.quarterHour} AS start, string, count(*) AS samples, total(voltage * current) AS power,
               sum(verdict != 'not_judged') AS judged, sum(verdict NOT IN ('not_judged', 'normal')) AS faulty,
               total(iif(verdict != 'not_judged', voltage * current, 0)) AS judged_power,
               total(iif(verdict != 'not_judged', expected_power, 0)) AS expected_power
             FROM readings WHERE sequence > @after AND sequence <= @upTo AND voltage * current IS NOT NULL GROUP BY 1, 2)
           INSERT INTO history
           SELECT span.value, start - (start + @offset) % span.value, iif(whole.value, '', string), sum(samples), sum(power),
             sum(judged), sum(faulty), sum(judged_power), sum(expected_power)
           FROM quarters, json_each(@spans) AS span, json_each('[0, 1]') AS whole WHERE true GROUP BY 1, 2, 3
           ON CONFLICT DO UPDATE SET ${['samples', 'power', 'judged', 'faulty', 'judged_power', 'expected_power'].map((name) => `${name} = ${name} + excluded.${name}`)}`,
        )
        .run({ after, upTo, offset: BigInt(offset), spans: JSON.stringify(Object.values(SPANS)) });
      settings.set('utcOffset', offset);
      settings.set('rolledUpTo', Math.max(after, upTo));
      return upTo < newest;
    };
    return database.transaction(step).immediate();
  }

  /** Spans with no reading are left out. */
  of(string: string, from: number, to: number, span: number): HistoryPoint[] {
    const first = from - ((from + (this.settings.get<number>('utcOffset') ?? 0)) % span);
    return this.database
      .prepare<object, HistoryPoint>(
        `WITH RECURSIVE starts (start) AS (SELECT @first UNION ALL SELECT start + @span FROM starts WHERE start + @span < @to)
         SELECT own.start, round(own.power / own.samples, 1) AS power, round(own.expected_power / own.judged, 1) AS expectedPower,
           round(own.judged_power / own.expected_power, 3) AS ratio,
           iif(site.judged > own.judged, round((site.judged_power - own.judged_power) / (site.expected_power - own.expected_power), 3), NULL) AS neighboursRatio,
           round(1.0 * own.faulty / own.judged, 2) AS faultyShare
         FROM starts
         CROSS JOIN history AS own ON own.span = @span AND own.start = starts.start AND own.string = @string
         CROSS JOIN history AS site ON site.span = @span AND site.start = starts.start AND site.string = ''`,
      )
      .all({ string, first, to, span });
  }
}
