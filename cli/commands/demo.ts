import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type RunningAgent, startAgent } from '../../agent/agent.ts';
import { AgentError } from '../../agent/agent-error.ts';
import { parseSite } from '../../agent/site/read-site.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { createLog, stopRequested } from '../daemon.ts';
import { startVirtualPlant } from '../demo/virtual-plant.ts';
import { printLines } from '../output.ts';

const USUAL_PORT = 8080;

export async function demo({ port }: { port?: number }): Promise<void> {
  const stopping = stopRequested();
  const bundle = await readBundle();
  const plant = await startVirtualPlant();
  const dataFolder = mkdtempSync(join(tmpdir(), 'stringwatch-demo-'));
  try {
    const site = parseSite(plant.siteFile, 'of the demo');
    const settings = { site, bundle, dataFolder, host: '127.0.0.1', token: process.env.STRINGWATCH_TOKEN };
    const startOn = (candidate: number): Promise<RunningAgent> =>
      startAgent({ ...settings, port: candidate, simulated: true, log: createLog('warn') });
    const agent = await startOn(port ?? USUAL_PORT).catch((error) => {
      if (port === undefined && error instanceof AgentError && error.code === 'cannot_listen') return startOn(0);
      throw error;
    });
    console.error('Stringwatch is watching a simulated plant. This link signs you in; Ctrl-C stops the demo.');
    await printLines([`http://127.0.0.1:${agent.port}/?token=${encodeURIComponent(agent.token)}`]);
    await stopping;
    await agent.stop();
  } finally {
    await plant.close();
    rmSync(dataFolder, { recursive: true, force: true });
  }
}
