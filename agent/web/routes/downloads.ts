import { arch, freemem, release, uptime } from 'node:os';
import { z } from 'zod';
import { HttpError } from '../../../api/server/guards.ts';
import { type Route, route } from '../../../api/server/route.ts';
import { VERSION } from '../../../api/service/version.ts';
import { nativeCsv } from '../../../firmware-bridge/files/write-native-csv.ts';
import type { AgentParts } from '../../parts.ts';
import { usedBytes } from '../../store/retention.ts';
import { Store } from '../../store/store.ts';
import { designOf } from '../../sync/site-design.ts';
import { timeField } from './parts.ts';
import { stringStates } from './strings.ts';

const MOST_INCIDENTS = 200;

/** It is built from named parts, and never from the site file's text, which may hold passwords. */
function supportBundle(parts: AgentParts): object {
  const { site, keeper, journal, models, siteState, recentLog } = parts;
  return {
    version: VERSION,
    machine: {
      node: process.version,
      arch: arch(),
      kernel: release(),
      uptime: uptime(),
      freeMemory: freemem(),
      resident: process.memoryUsage.rss(),
    },
    design: designOf(site),
    devices: Object.fromEntries(site.devices),
    state: siteState(),
    storeBytes: usedBytes(keeper.store),
    bundle: models.bundle.manifest,
    lastRetraining: models.lastRetraining,
    strings: stringStates(parts),
    incidents: journal.incidents().slice(0, MOST_INCIDENTS),
    monitor: { strings: journal.samples.memories },
    log: recentLog,
  };
}

export function downloadRoutes(parts: AgentParts): Route[] {
  const { keeper, journal } = parts;
  let metrics: Promise<() => Promise<string>> | undefined;
  return [
    route({
      method: 'GET',
      path: '/api/export',
      summary: 'Stored samples as native CSV',
      query: z.object({ kind: z.enum(['readings', 'curves']), from: timeField.optional(), to: timeField.optional() }),
      answer: 'text/csv; charset=utf-8',
      handle({ query: { kind, from = 0, to = Number.MAX_SAFE_INTEGER }, reply }) {
        if (to < from) throw new HttpError(400, 'bad_request', 'The range ends before it starts.', 'to');
        journal.flush();
        // A connection of its own, since the agent's must stay free to write.
        const store = new Store(keeper.folder, { create: false });
        const samples = store[kind]({ from, to });
        reply.header('content-disposition', `attachment; filename="stringwatch-${kind}.csv"`);
        return nativeCsv(kind, samples, store.hasUnsetClock).on('close', () => {
          samples.return(undefined);
          store.close();
        });
      },
    }),
    route({
      method: 'GET',
      path: '/api/support',
      summary: 'A support bundle, without secrets',
      answer: 'application/json',
      handle({ reply }) {
        reply.header('content-disposition', 'attachment; filename="stringwatch-support.json"');
        return JSON.stringify(supportBundle(parts), null, 1);
      },
    }),
    route({
      method: 'GET',
      path: '/metrics',
      summary: 'Metrics for Prometheus',
      answer: 'text/plain; version=0.0.4; charset=utf-8',
      async handle() {
        metrics ??= import('../metrics.ts').then(({ metricsOf }) => metricsOf(parts));
        return (await metrics)();
      },
    }),
  ];
}
