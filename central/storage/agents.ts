import { hashOf, newSecret } from '../../api/server/access.ts';
import { ServiceError } from '../../api/service/service-error.ts';
import { DAY } from '../../models/time.ts';
import type { Sql } from './sql.ts';

export interface AgentRow {
  name: string;
  /** The agents of one site share their models. */
  site: string;
  isEnrolled: number;
  lastSeen: number | null;
  release: string | null;
  /** The identity of its database, and its site's design as JSON, as of its last sync. */
  store: string | null;
  design: string | null;
  bundle: string | null;
  bundleSince: number | null;
}

export const CODE_DAYS = 7;
const FIELDS = `name, site, CASE WHEN credential_hash IS NULL THEN 0 ELSE 1 END AS "isEnrolled", last_seen AS "lastSeen", release, store, design,
  bundle, bundle_since AS "bundleSince"`;

/** The agents, and their secrets as hashes. */
export class Agents {
  private readonly sql: Sql;

  constructor(sql: Sql) {
    this.sql = sql;
  }

  /** Gives a one-time code. Inviting a known name again lets a replaced box take its place. */
  async invite(name: string, site?: string): Promise<string> {
    if (![name, site ?? name].every((text) => /^\P{Cc}{1,100}$/u.test(text) && text === text.trim())) {
      throw new ServiceError('bad_name', 'A name is one line of 1 to 100 characters, with no space at either end.');
    }
    const code = newSecret();
    await this.sql.query(
      `INSERT INTO agents (name, site, code_hash, code_expires) VALUES (?, ?, ?, ?)
       ON CONFLICT (name) DO UPDATE SET site = coalesce(?, agents.site), code_hash = excluded.code_hash, code_expires = excluded.code_expires`,
      ...[name, site ?? name, hashOf(code), Date.now() + CODE_DAYS * DAY, site ?? null],
    );
    return code;
  }

  /** Uses the code up, and ends any earlier credential of that agent. */
  async enrol(code: string): Promise<{ agent: string; site: string; credential: string } | null> {
    const credential = newSecret();
    const [row] = await this.sql.query<AgentRow>(
      'UPDATE agents SET credential_hash = ?, code_hash = NULL WHERE code_hash = ? AND code_expires > ? RETURNING name, site',
      ...[hashOf(credential), hashOf(code), Date.now()],
    );
    return row ? { agent: row.name, site: row.site, credential } : null;
  }

  /** Its data stays. */
  async revoke(name: string): Promise<void> {
    await this.named(name);
    await this.sql.query('UPDATE agents SET credential_hash = NULL, code_hash = NULL WHERE name = ?', name);
  }

  async holderOf(credential: string): Promise<Pick<AgentRow, 'name' | 'site'> | null> {
    return (
      (
        await this.sql.query<AgentRow>('SELECT name, site FROM agents WHERE credential_hash = ?', hashOf(credential))
      )[0] ?? null
    );
  }

  async named(name: string): Promise<AgentRow> {
    const [row] = await this.sql.query<AgentRow>(`SELECT ${FIELDS} FROM agents WHERE name = ?`, name);
    if (row) return row;
    throw new ServiceError('bad_name', `There is no agent "${name}". Give a name that "central invite" was given.`);
  }

  all(): Promise<AgentRow[]> {
    return this.sql.query(`SELECT ${FIELDS} FROM agents ORDER BY name`);
  }

  ofSite(site: string): Promise<AgentRow[]> {
    return this.sql.query(`SELECT ${FIELDS} FROM agents WHERE site = ? ORDER BY name`, site);
  }

  async noteHello(
    name: string,
    { release, store, design }: { release: string; store: string; design: object },
  ): Promise<void> {
    await this.sql.query(
      'UPDATE agents SET last_seen = ?, release = ?, store = ?, design = ? WHERE name = ?',
      Date.now(),
      release,
      store,
      JSON.stringify(design),
      name,
    );
  }

  async noteBundle(name: string, bundle: string | null): Promise<void> {
    await this.sql.query(
      "UPDATE agents SET bundle = ?, bundle_since = ? WHERE name = ? AND coalesce(bundle, '') != ?",
      bundle,
      Date.now(),
      name,
      bundle ?? '',
    );
  }
}
