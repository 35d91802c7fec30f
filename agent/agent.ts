import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Logger } from 'pino';
import type { Bundle } from '../models/bundle/read-bundle.ts';
import { AgentError } from './agent-error.ts';
import { diagnose } from './diagnosis/diagnose.ts';
import { Inbox, type InboxParts, type InboxState } from './inbox/inbox.ts';
import { wireField } from './polling/field.ts';
import { Health } from './polling/health.ts';
import type { Recorder } from './polling/poller.ts';
import type { Site } from './site/site.ts';
import { Store } from './store/store.ts';
import { Access, storedToken, TOKEN_FILE } from './web/access.ts';
import type { SiteState } from './web/api.ts';
import { createServer } from './web/server.ts';

export interface AgentOptions {
  site: Site;
  bundle: Bundle;
  dataFolder: string;
  host: string;
  /** 0 takes any free port. */
  port: number;
  /** Without one, the data folder's is used. */
  token?: string;
  /** Makes the page say that the plant is not real. */
  simulated?: boolean;
  /** The watched folder. Without it, none is watched. */
  inbox?: Pick<InboxParts, 'folder' | 'importer'>;
  log: Logger;
}

export interface RunningAgent {
  port: number;
  token: string;
  stop(): Promise<void>;
}

function listenError(error: NodeJS.ErrnoException, { host, port }: AgentOptions): AgentError {
  const causes: Record<string, string> = {
    EADDRINUSE: 'another program has that port. Stop it, or choose another with --port',
    EACCES: 'this user may not open that port. Choose one above 1023 with --port',
  };
  const cause = causes[error.code ?? ''] ?? `${error.message}. Give --host an address of this machine`;
  return new AgentError('cannot_listen', `The page cannot be served on ${host}:${port}: ${cause}.`);
}

/** Wires the daemon together: devices, diagnosis, store, watched folder and page. */
export async function startAgent(options: AgentOptions): Promise<RunningAgent> {
  const { site, bundle, dataFolder, log } = options;
  const store = new Store(dataFolder, { create: true });
  const storeHealth = new Health('The store', log);
  const record: Recorder = async (observations) => {
    try {
      const samples = observations.map(({ sample }) => sample);
      store.save(samples, await diagnose(observations, site, bundle), 'live');
      storeHealth.succeeded();
    } catch (error) {
      storeHealth.failed(
        `New samples are not being stored (${(error as Error).message}). Check the data folder's disk.`,
      );
    }
  };
  const field = wireField(site, record, log);
  const inbox =
    options.inbox &&
    new Inbox({ ...options.inbox, strings: [...site.strings.keys()], imported: store.importedFiles, log });
  const siteState = (): SiteState & { inbox?: InboxState } => ({
    name: site.name,
    timezone: site.timezone,
    simulated: options.simulated ?? false,
    pollSeconds: site.pollSeconds,
    time: new Date().toISOString(),
    devices: [...site.devices].map(([id, { profile }]) => ({
      id,
      profile,
      ...(field.health.get(id) as Health).current,
    })),
    store: storeHealth.current,
    inbox: inbox?.state,
  });
  const token = options.token?.trim() || storedToken(dataFolder);
  const server = createServer({ site, store, sweepers: field.sweepers, access: new Access(token), siteState });
  const stop = async (): Promise<void> => {
    await Promise.all([field.stop(), inbox?.stop(), server.close()]);
    store.close();
  };

  try {
    await server.listen({ host: options.host, port: options.port });
  } catch (error) {
    await stop();
    throw listenError(error as NodeJS.ErrnoException, options);
  }
  const { port } = server.server.address() as AddressInfo;
  const tokenPlace = options.token?.trim() ? 'STRINGWATCH_TOKEN' : join(dataFolder, TOKEN_FILE);
  log.info(`The page is on ${options.host}, port ${port}. Its token is in ${tokenPlace}.`);
  field.start();
  inbox?.start();
  return { port, token, stop };
}
