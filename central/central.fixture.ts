import { afterAll, onTestFinished } from 'vitest';
import { silentLog } from '../agent/agent.fixture.ts';
import { Access } from '../api/server/access.ts';
import { TOKEN } from '../testing/cli.ts';
import { needTools } from '../testing/needs.ts';
import { scratchFolder } from '../testing/scratch.ts';
import { startPostgres } from '../testing/servers.ts';
import { startCentral } from './central.ts';
import { openStorage } from './storage/storage.ts';

let postgres = null;
afterAll(async () => (await postgres)?.stop());

/** Storage options for a new, empty database. */
export async function emptyDatabase(context, engine) {
  if (engine === 'SQLite') return { data: scratchFolder() };
  needTools(context, 'postgresql');
  postgres ??= startPostgres();
  return { database: await (await postgres).createDatabase() };
}

/** A central site in this process, which trains nothing. */
export async function startTestCentral(where, port = 0) {
  const serving = { host: '127.0.0.1', port, access: Access.of(TOKEN) };
  const [central, storage] = [
    await startCentral({ ...where, serving, trains: false, jobSeconds: 60, log: silentLog }),
    await openStorage(where),
  ];
  let stopped = null;
  const stop = () => (stopped ??= Promise.all([central.stop(), storage.close()]));
  onTestFinished(stop);
  const voltagesOf = (agent) =>
    storage.uploads.withSamples(
      agent,
      'readings',
      (all) => all,
      (samples) => [...samples].map(({ voltage }) => voltage),
    );
  return { ...storage, port: central.port, url: `http://127.0.0.1:${central.port}`, stop, voltagesOf };
}
