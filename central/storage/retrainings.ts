import type { RetrainingOutcome } from '../../api/service/retraining.ts';
import type { Sql } from './sql.ts';

export interface RetrainingRow {
  site: string;
  /** Counts of requests: all so far, those that the last run began with, and those that a run has answered. */
  requested: number;
  started: number;
  finished: number;
  outcome: (RetrainingOutcome & { time: string }) | null;
}

/** Which sites wait to be retrained, and how the last run went. */
export class Retrainings {
  private readonly sql: Sql;

  constructor(sql: Sql) {
    this.sql = sql;
  }

  async request(site: string): Promise<void> {
    await this.sql.query(
      'INSERT INTO retrainings VALUES (?, 1, 0, 0, NULL) ON CONFLICT (site) DO UPDATE SET requested = retrainings.requested + 1',
      site,
    );
  }

  async all(): Promise<RetrainingRow[]> {
    const rows = await this.sql.query<Omit<RetrainingRow, 'outcome'> & { outcome: string | null }>(
      'SELECT * FROM retrainings ORDER BY site',
    );
    return rows.map((row) => ({ ...row, outcome: JSON.parse(row.outcome ?? 'null') }));
  }

  async isWaiting(site: string): Promise<boolean> {
    return (
      (await this.sql.query('SELECT site FROM retrainings WHERE site = ? AND requested > finished', site)).length > 0
    );
  }

  /** Gives the count of requests that this run answers. */
  async start(site: string): Promise<number> {
    const [row] = await this.sql.query<RetrainingRow>(
      'UPDATE retrainings SET started = requested WHERE site = ? RETURNING started',
      site,
    );
    return row?.started ?? 0;
  }

  async finish(site: string, answered: number, outcome: RetrainingOutcome): Promise<void> {
    await this.sql.query(
      'UPDATE retrainings SET finished = ?, outcome = ? WHERE site = ?',
      answered,
      JSON.stringify({ ...outcome, time: new Date().toISOString() }),
      site,
    );
  }
}
