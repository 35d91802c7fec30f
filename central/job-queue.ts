import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { MINUTE, SECOND } from '../models/time.ts';
import type { Retrainings } from './storage/retrainings.ts';

/** Hands sites that wait for retraining to a worker. A job that does not end well is given out again. */
export interface JobQueue {
  /** The site's request must be stored already. */
  announce(site: string): Promise<void>;
  work(job: (site: string) => Promise<void>): Promise<void>;
  stop(): Promise<void>;
}

const RETRY_AFTER = 10 * MINUTE;

/** With SQLite there is one process, and the stored requests are the queue. */
export function localQueue(retrainings: Retrainings, log: Logger): JobQueue {
  const stopping = new AbortController();
  const announced = new Set<string>();
  const failedAt = new Map<string, number>();
  let working: Promise<void> | undefined;
  async function loop(job: (site: string) => Promise<void>): Promise<void> {
    for (const { site, requested, finished } of await retrainings.all()) if (requested > finished) announced.add(site);
    for (; !stopping.signal.aborted; await sleep(SECOND, null, { signal: stopping.signal }).catch(() => {})) {
      const site = [...announced].find((one) => performance.now() - (failedAt.get(one) ?? -RETRY_AFTER) >= RETRY_AFTER);
      if (site === undefined) continue;
      announced.delete(site);
      await job(site).catch((error: Error) => {
        if (!stopping.signal.aborted)
          log.warn(`Retraining "${site}" failed, and will be tried again: ${error.message}`);
        announced.add(site);
        failedAt.set(site, performance.now());
      });
    }
  }
  return {
    announce: async (site) => void announced.add(site),
    async work(job) {
      working = loop(job);
    },
    async stop() {
      stopping.abort();
      await working;
    },
  };
}

const QUEUE = 'retrain';

/** A job whose worker has died is given out again after `jobSeconds`. */
export async function postgresQueue(connectionString: string, jobSeconds: number, log: Logger): Promise<JobQueue> {
  const { default: PgBoss } = await import('pg-boss');
  const boss = new PgBoss({
    connectionString,
    max: 3,
    schedule: false,
    maintenanceIntervalSeconds: Math.ceil(Math.min(120, jobSeconds / 4)),
  });
  boss.on('error', (error) => log.warn(`The job queue fails: ${error.message}`));
  await boss.start();
  // At most one job a site waits, however many labels come.
  await boss.createQueue(QUEUE, { name: QUEUE, policy: 'short' });
  return {
    async announce(site) {
      await boss.send(
        QUEUE,
        { site },
        { singletonKey: site, expireInSeconds: jobSeconds, retryLimit: 20, retryDelay: Math.ceil(jobSeconds / 10) },
      );
    },
    async work(job) {
      await boss.work<{ site: string }>(QUEUE, async ([{ data }]) => job(data.site));
    },
    stop: () => boss.stop({ timeout: 5 * SECOND }),
  };
}
