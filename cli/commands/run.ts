import { startAgent } from '../../agent/agent.ts';
import { readSite } from '../../agent/site/read-site.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { createLog, stopRequested } from '../daemon.ts';

interface RunOptions {
  config: string;
  data: string;
  host: string;
  port: number;
  models?: string;
}

export async function run({ config, data, host, port, models }: RunOptions): Promise<void> {
  const stopping = stopRequested();
  const site = readSite(config);
  const bundle = await readBundle(models);
  const token = process.env.STRINGWATCH_TOKEN;
  const agent = await startAgent({ site, bundle, dataFolder: data, host, port, token, log: createLog() });
  await stopping;
  await agent.stop();
}
