import { join, relative, resolve, sep } from 'node:path';
import { type AgentOptions, startAgent } from '../../agent/agent.ts';
import { importByProcess } from '../../agent/inbox/import-process.ts';
import { readSite } from '../../agent/site/read-site.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { createLog, stopRequested } from '../daemon.ts';
import { UsageError } from '../usage-error.ts';

interface RunOptions {
  config: string;
  data: string;
  host: string;
  port: number;
  models?: string;
  inbox?: string;
}

function inboxOf({ config, data, models, inbox = join(data, 'inbox') }: RunOptions): AgentOptions['inbox'] {
  const folder = resolve(inbox);
  if (relative(folder, data).split(sep)[0] !== '..') {
    throw new UsageError(
      `--inbox ${inbox} holds the data folder, whose files would be imported. Give it a folder of its own.`,
    );
  }
  const command = [process.argv[1], 'import', `--config=${config}`, `--data=${data}`];
  return { folder, importer: importByProcess(models === undefined ? command : [...command, `--models=${models}`]) };
}

export async function run(options: RunOptions): Promise<void> {
  const { config, data, host, port, models } = options;
  const inbox = inboxOf(options);
  const stopping = stopRequested();
  const site = readSite(config);
  const bundle = await readBundle(models);
  const token = process.env.STRINGWATCH_TOKEN;
  const agent = await startAgent({ site, bundle, dataFolder: data, host, port, token, inbox, log: createLog() });
  await stopping;
  await agent.stop();
}
