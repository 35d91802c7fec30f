// The real agent as a child process, polling 32 strings with the page open.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../models/time.ts';
import { atMost, type Benchmark, inScratchFolder } from './benchmark.ts';
import { type LivePlant, startLivePlant } from './plant.ts';
import { cpuSeconds, peakMegabytes, type Server, serve, start } from './processes.ts';

const FAST_POLL = 25;
const [WARM_UP, WINDOW] = [20 * SECOND, 8 * SECOND];
const PAGE_REFRESH = 2 * SECOND;

async function cpuMsPerPoll(pid: number, { polls }: LivePlant): Promise<number> {
  await sleep(WARM_UP);
  const [cpu, count] = [cpuSeconds(pid), polls.length];
  await sleep(WINDOW);
  return (1000 * (cpuSeconds(pid) - cpu)) / (polls.length - count);
}

/** By port. Discovery is rare, and so rounds to none. */
function readsOfAPoll({ polls, requests }: LivePlant): [number, string[]][] {
  const byPort = new Map<number, string[]>();
  for (const request of new Set(requests)) {
    const [port, frame] = request.split(' ');
    const times = Math.round(requests.filter((other) => other === request).length / polls.length);
    byPort.set(Number(port), [...(byPort.get(Number(port)) ?? []), ...Array(times).fill(frame)]);
  }
  return [...byPort];
}

async function keepPageOpen(agent: Server, refreshes: number, everyMs: number): Promise<void> {
  for (let refresh = 0; refresh < refreshes; refresh++, await sleep(everyMs))
    for (const path of ['site', 'strings', 'incidents?closed=6']) await (await agent.request(`/api/${path}`)).text();
}

export const benchmark: Benchmark = () =>
  inScratchFolder(async (folder) => {
    const plant = await startLivePlant(folder, FAST_POLL / SECOND);
    const agent = await serve(['run', ...plant.flags]);
    const ours = await cpuMsPerPoll(agent.pid, plant);
    // Five refreshes to a poll, as at ten seconds.
    await keepPageOpen(agent, 1000, FAST_POLL / ((10 * SECOND) / PAGE_REFRESH));
    const [megabytes, count] = [peakMegabytes(agent.pid), plant.polls.length];
    await agent.end();
    const asked = JSON.stringify(readsOfAPoll(plant));
    const loop = start('./bare-loop.js', [join(folder, 'bare'), String(FAST_POLL), asked]);
    const bare = await cpuMsPerPoll(loop.pid, plant);
    await Promise.all([loop.end(), plant.close()]);
    return [
      atMost(
        'CPU per poll, over a bare loop',
        ours / bare,
        3,
        '×',
        `${ours.toFixed(1)} ms against ${bare.toFixed(1)} ms`,
      ),
      atMost('Peak resident memory, with the page open', megabytes, 150, ' MB', `${count} polls`),
    ];
  });
