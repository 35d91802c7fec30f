import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type { Logger } from 'pino';
import { PAGE_FOLDER, startAgent } from '../../agent/agent.ts';
import { readSite } from '../../agent/site/read-site.ts';
import { feedWatchdog, notifySystemd } from '../../agent/upkeep/watchdog.ts';
import type { Access } from '../../api/server/access.ts';
import { createServer, type Listening, listen } from '../../api/server/server.ts';
import { createLog, openAccess, stopRequested, subcommand } from '../daemon.ts';
import { UsageError } from '../usage-error.ts';

interface RunOptions extends Listening {
  config: string;
  data: string;
  models?: string;
  inbox?: string;
}

function inboxOf({ data, inbox = join(data, 'inbox') }: RunOptions): string {
  if (relative(resolve(inbox), data).split(sep)[0] === '..') return resolve(inbox);
  throw new UsageError(
    `--inbox ${inbox} holds the data folder, whose files would be imported. Give it a folder of its own.`,
  );
}

/** Serves the page that writes the site file, until it is written or the process is stopped. Gives the port. */
async function setUp(options: RunOptions, access: Access, stopping: Promise<void>, log: Logger): Promise<number> {
  const { setupRoutes } = await import('../../agent/web/routes/setup.ts');
  let onWritten = (): void => {};
  const written = new Promise<void>((done) => {
    onWritten = done;
  });
  const server = createServer({
    ...options,
    routes: setupRoutes(options.config, onWritten),
    access,
    pageFolder: PAGE_FOLDER,
    log,
  });
  const port = await listen(server, options);
  log.warn(
    `There is no site file at ${options.config}. The page on ${options.host}, port ${port}, leads through writing one.`,
  );
  notifySystemd('READY=1');
  const stopFeeding = feedWatchdog(() => true);
  await Promise.race([written, stopping]);
  stopFeeding();
  await server.close();
  return port;
}

export async function run(options: RunOptions): Promise<void> {
  const { config, data, host } = options;
  const inbox = inboxOf(options);
  const stopping = stopRequested();
  const recentLog: string[] = [];
  const log = createLog('info', recentLog);
  const needsSetUp = !existsSync(config) && existsSync(dirname(config));
  const known = needsSetUp ? null : readSite(config);
  const access = openAccess(data);
  const port = needsSetUp ? await setUp(options, access, stopping, log) : options.port;
  if (!existsSync(config)) return;
  const site = known ?? readSite(config);
  const agent = await startAgent({
    ...options,
    site,
    dataFolder: data,
    port,
    inbox,
    access,
    run: subcommand,
    log,
    recentLog,
  });
  log.info(`The page is on ${host}, port ${agent.port}.`);
  notifySystemd('READY=1');
  await stopping;
  await agent.stop();
}
