import { fileURLToPath } from 'node:url';
import type { Logger } from 'pino';
import type { Access } from '../api/server/access.ts';
import { createServer, type Listening, listen } from '../api/server/server.ts';
import type { Subcommand } from '../api/service/subcommand.ts';
import { fleetRoutes } from './fleet-routes.ts';
import { localQueue, postgresQueue } from './job-queue.ts';
import { retrainSite } from './retrain-site.ts';
import type { StorageOptions } from './storage/sql.ts';
import { openStorage } from './storage/storage.ts';
import { addSyncRoutes } from './sync-routes.ts';

export interface CentralOptions extends StorageOptions {
  /** Without it, the process only trains. */
  serving?: Listening & { access: Access };
  /** Whether it takes retraining jobs. */
  trains: boolean;
  jobSeconds: number;
  run: Subcommand;
  log: Logger;
}

const PAGE_FOLDER = fileURLToPath(new URL('../page/desk', import.meta.url));

/** Wires the central site together. `port` is null for a worker. */
export async function startCentral(options: CentralOptions): Promise<{ port: number | null; stop(): Promise<void> }> {
  const { database, serving, trains, jobSeconds, run, log } = options;
  const storage = await openStorage(options);
  const queue = database ? await postgresQueue(database, jobSeconds, log) : localQueue(storage.retrainings, log);
  const stopping = new AbortController();
  let server: ReturnType<typeof createServer> | undefined;
  const stop = async (): Promise<void> => {
    stopping.abort();
    await Promise.all([server?.close(), queue.stop()]);
    await storage.close();
  };
  try {
    server = serving && createServer({ ...serving, routes: fleetRoutes(storage, queue), pageFolder: PAGE_FOLDER, log });
    if (server) addSyncRoutes(server, storage, queue);
    const port = server && serving ? await listen(server, serving) : null;
    const job = async (site: string): Promise<void> => {
      log.info(`Retraining "${site}".`);
      const outcome = await retrainSite(storage, site, run, stopping.signal);
      if (outcome) log.info(`Retrained "${site}". ${outcome.summary}`);
    };
    if (trains) await queue.work(job);
    return { port, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
