import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { type SignedBundle, signBundle } from '../../api/sync/signed-bundle.ts';
import { DAY, HOUR } from '../../models/time.ts';
import type { AgentRow } from './agents.ts';
import type { Sql } from './sql.ts';

export interface BundleRow {
  id: string;
  serial: number;
  /** On trial it goes to the first few agents only. It is halted if any agent rolls it back or cannot load it. */
  stage: 'trial' | 'released' | 'halted';
}

const TRIAL = { share: 0.1, lasts: 12 * HOUR, silentAfter: 3 * DAY };

/** A tenth of the agents that still call, and at least one. */
function firstToTry(agents: AgentRow[]): AgentRow[] {
  const calling = agents.filter(
    ({ isEnrolled, lastSeen }) => isEnrolled && Date.now() - (lastSeen ?? 0) < TRIAL.silentAfter,
  );
  return calling.slice(0, Math.ceil(TRIAL.share * calling.length));
}

/** Each site's signed bundles, and who gets which. */
export class Rollout {
  private readonly sql: Sql;

  constructor(sql: Sql) {
    this.sql = sql;
  }

  async publicKey(): Promise<string> {
    return createPublicKey(await this.privateKey()).export({ type: 'spki', format: 'pem' }) as string;
  }

  async publish(site: string, id: string, folder: string): Promise<void> {
    const [newest] = await this.bundles(site);
    if (newest?.id === id) return;
    // The time keeps serials rising even after the central site is restored from a backup.
    const serial = Math.max(Date.now(), (newest?.serial ?? 0) + 1);
    const signed = JSON.stringify(signBundle(folder, { site, serial }, await this.privateKey()));
    await this.sql.query("INSERT INTO bundles VALUES (?, ?, ?, ?, 'trial')", site, serial, id, signed);
  }

  /** Newest first. */
  bundles(site: string): Promise<BundleRow[]> {
    return this.sql.query('SELECT id, serial, stage FROM bundles WHERE site = ? ORDER BY serial DESC', site);
  }

  async signed(site: string, id: string): Promise<SignedBundle | null> {
    const [row] = await this.sql.query<{ signed: string }>(
      'SELECT signed FROM bundles WHERE site = ? AND id = ? ORDER BY serial DESC LIMIT 1',
      site,
      id,
    );
    return row ? JSON.parse(row.signed) : null;
  }

  async setStage(site: string, id: string, stage: BundleRow['stage']): Promise<void> {
    await this.sql.query('UPDATE bundles SET stage = ? WHERE site = ? AND id = ?', stage, site, id);
  }

  /** The id of the bundle that an agent should run. `agentsOfSite` is asked only during a trial. */
  async offerTo(
    { name, site }: Pick<AgentRow, 'name' | 'site'>,
    agentsOfSite: () => Promise<AgentRow[]>,
  ): Promise<string | null> {
    const bundles = await this.bundles(site);
    const [newest] = bundles;
    if (newest?.stage === 'trial') {
      const first = firstToTry(await agentsOfSite());
      const hasRunIt = ({ bundle, bundleSince, lastSeen }: AgentRow): boolean =>
        bundle === newest.id && (lastSeen ?? 0) - (bundleSince ?? 0) >= TRIAL.lasts;
      const isProven = first.length > 0 && first.every(hasRunIt);
      if (isProven) await this.setStage(site, newest.id, 'released');
      if (isProven || first.some((agent) => agent.name === name)) return newest.id;
    }
    return bundles.find(({ stage }) => stage === 'released')?.id ?? null;
  }

  /** In the database, so that every process signs with the same one. */
  private async privateKey(): Promise<string> {
    const [row] = await this.sql.query<{ value: string }>("SELECT value FROM settings WHERE name = 'signingKey'");
    if (row) return row.value;
    const key = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });
    await this.sql.query("INSERT INTO settings VALUES ('signingKey', ?) ON CONFLICT DO NOTHING", key);
    return this.privateKey();
  }
}
