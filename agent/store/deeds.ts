// What technicians have done that bears on the incidents.
import type { Database } from 'better-sqlite3';
import type { Label } from '../../api/schemas/label.ts';
import type { Reset } from '../../diagnosis/day-judge.ts';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import type { Repair } from '../../diagnosis/incidents/incidents-of.ts';
import type { CaseFile } from './case-files.ts';
import { ALL_TIME } from './sample-rows.ts';

export interface StoredRepair extends Repair {
  incident: string;
  undone: boolean;
}

export class Deeds {
  private readonly database: Database;

  constructor(database: Database) {
    this.database = database;
  }

  addReset({ time, string }: Reset): void {
    this.database.prepare('INSERT INTO resets (time, string) VALUES (?, ?)').run(time, string);
  }

  /** In the order that they were made. */
  resets(range = ALL_TIME): (Reset & { sequence: number })[] {
    return this.database
      .prepare<object, Reset & { sequence: number }>(
        'SELECT * FROM resets WHERE time BETWEEN @from AND @to ORDER BY sequence',
      )
      .all(range);
  }

  /** Fixes what the label repairs, since judging again may change its incident. */
  addRepair(label: Label, { verdict, strings, device, started, opened, evidence }: Incident): void {
    // The samples may be dated later than the clock.
    const times = [label.created, opened, evidence.lastSeen].map((time) => Date.parse(time));
    const repair: Repair = { verdict, strings, device, time: Math.max(...times, Date.parse(started) + 1) };
    this.database.prepare('INSERT INTO repairs VALUES (?, ?)').run(label.id, JSON.stringify(repair));
  }

  /** A label on an incident that had closed by itself repairs nothing. */
  repairs(cases: CaseFile[]): StoredRepair[] {
    const query = `SELECT labels.record AS label, repairs.record AS repair FROM labels
      LEFT JOIN repairs ON repairs.label = labels.id WHERE labels.record ->> 'action' = 'repair'`;
    return this.database
      .prepare<[], { label: string; repair: string | null }>(query)
      .all()
      .flatMap((row) => {
        const { incident, created, undone }: Label = JSON.parse(row.label);
        if (row.repair) return { ...JSON.parse(row.repair), incident, undone };
        // The first release closed the incident just after it made the label.
        const known = cases.find((one) => one.incident.id === incident);
        if (!known?.inherited?.closed || known.inherited.closed < created) return [];
        const { verdict, strings, device } = known.incident;
        return { verdict, strings, device, time: Date.parse(known.inherited.closed), incident, undone };
      });
  }
}
