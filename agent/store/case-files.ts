import type { Database } from 'better-sqlite3';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import type { Records } from './records.ts';

/** An incident as it was when someone was last told of it. */
export interface Told extends Pick<Incident, 'severity' | 'closed'> {
  strings: string[];
}

/** An incident, with what the box alone keeps of it. */
export interface CaseFile {
  incident: Incident;
  told: Told | null;
  /** Where the first release raised it: its times then. Its evidence may be gone. */
  inherited: Pick<Incident, 'started' | 'opened' | 'closed'> | null;
}

export const toldOf = ({ severity, closed, strings }: Incident): Told => ({ severity, closed, strings });

export class CaseFiles {
  private readonly database: Database;
  private readonly incidents: Records<Incident>;

  constructor(database: Database, incidents: Records<Incident>) {
    [this.database, this.incidents] = [database, incidents];
  }

  all(): CaseFile[] {
    return this.database
      .prepare<[], { record: string; kept: string | null }>('SELECT record, kept FROM incidents ORDER BY sequence')
      .all()
      .map(({ record, kept }) => {
        const incident: Incident = JSON.parse(record);
        const { started, opened, closed } = incident;
        // The first release kept nothing, and told of every incident.
        const rest = kept ? JSON.parse(kept) : { told: toldOf(incident), inherited: { started, opened, closed } };
        return { incident, ...rest };
      });
  }

  put({ incident, ...kept }: CaseFile): void {
    this.incidents.put(incident);
    this.database.prepare('UPDATE incidents SET kept = ? WHERE id = ?').run(JSON.stringify(kept), incident.id);
  }
}
