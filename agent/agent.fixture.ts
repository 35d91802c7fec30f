import { pino } from 'pino';
import { expect, onTestFinished } from 'vitest';
import { Access } from '../api/server/access.ts';
import { eventually, TOKEN } from '../testing/cli.ts';
import { scratchFolder } from '../testing/scratch.ts';
import { startAgent } from './agent.ts';
import { testSite } from './site/site.fixture.ts';

export const silentLog = pino({ level: 'silent' });

/** An agent in this process. It can run no subcommand. */
export async function startTestAgent(site = testSite(), options = {}) {
  const run = async () => ({ status: 'failed', lines: [], messages: 'no subcommands here' });
  const settings = {
    site,
    config: '',
    dataFolder: scratchFolder(),
    host: '127.0.0.1',
    port: 0,
    access: Access.of(TOKEN),
    run,
    log: silentLog,
    ...options,
  };
  const agent = await startAgent(settings);
  onTestFinished(() => agent.stop());
  const request = (path, init) => fetch(`http://127.0.0.1:${agent.port}${path}`, { redirect: 'manual', ...init });
  const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' };
  const text = async (path) => (await request(path, { headers })).text();
  const get = async (path) => JSON.parse(await text(path));
  const post = async (path, body) =>
    (await request(path, { headers, method: 'POST', body: JSON.stringify(body) })).json();
  const expectReadings = (...readings) =>
    eventually(async () => expect((await get('/api/strings')).map(({ reading }) => reading)).toMatchObject(readings));
  return { ...agent, dataFolder: settings.dataFolder, request, text, get, post, expectReadings };
}
