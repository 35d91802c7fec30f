import { Agents } from './agents.ts';
import { Retrainings } from './retrainings.ts';
import { Rollout } from './rollout.ts';
import { openSql, type Sql, type StorageOptions } from './sql.ts';
import { Uploads } from './uploads.ts';

/** All of the central site's state. A process holds none of its own, so several can share one PostgreSQL. */
export interface Storage extends Pick<Sql, 'close'> {
  agents: Agents;
  uploads: Uploads;
  rollout: Rollout;
  retrainings: Retrainings;
}

export async function openStorage(options: StorageOptions): Promise<Storage> {
  const sql = await openSql(options);
  return {
    agents: new Agents(sql),
    uploads: new Uploads(sql),
    rollout: new Rollout(sql),
    retrainings: new Retrainings(sql),
    close: sql.close,
  };
}
