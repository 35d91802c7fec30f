import { z } from 'zod';
import { newLabel, refuseClass } from '../api/labels/new-label.ts';
import { agentDetailSchema, type Fleet, fleetSchema } from '../api/schemas/desk.ts';
import { type Label, labelSchema } from '../api/schemas/label.ts';
import { authorField, classField } from '../api/schemas/label-request.ts';
import { HttpError } from '../api/server/guards.ts';
import { DONE, type Route, route } from '../api/server/route.ts';
import { abnormalSpans, labelledRange } from '../diagnosis/incidents/incident-spans.ts';
import { classMistake, knownClasses } from '../models/label-spelling.ts';
import { sum } from '../models/numeric.ts';
import { HOUR } from '../models/time.ts';
import type { JobQueue } from './job-queue.ts';
import type { AgentRow } from './storage/agents.ts';
import type { Storage } from './storage/storage.ts';

/** One missed night, and the jitter. */
const SILENT_AFTER = 30 * HOUR;
const MOST_INCIDENTS = 100;
/** Labels from the desk stand in for a database of their own. */
const DESK = 'desk';

function statusOf({ isEnrolled, lastSeen }: AgentRow): Fleet['agents'][number]['status'] {
  if (!isEnrolled) return lastSeen === null ? 'invited' : 'revoked';
  return Date.now() - (lastSeen ?? 0) > SILENT_AFTER ? 'silent' : 'calling';
}

async function fleetOf({ agents, uploads }: Storage): Promise<Fleet> {
  const losses = new Map<string, (number | null)[]>();
  for (const { agent, incident } of await uploads.openIncidents())
    losses.set(agent, [...(losses.get(agent) ?? []), incident.energyLost]);
  const rows = (await agents.all()).map((agent) => {
    const { name, site, release, bundle, lastSeen } = agent;
    const own = losses.get(name) ?? [];
    const known = own.filter((loss) => loss !== null);
    const energyLost = known.length > 0 ? Number(sum(known).toPrecision(3)) : null;
    return {
      name,
      site,
      status: statusOf(agent),
      lastSeen: lastSeen === null ? null : new Date(lastSeen).toISOString(),
      release,
      bundle,
      openIncidents: own.length,
      energyLost,
    };
  });
  return {
    time: new Date().toISOString(),
    agents: rows.sort((a, b) => (b.energyLost ?? 0) - (a.energyLost ?? 0) || b.openIncidents - a.openIncidents),
  };
}

export function fleetRoutes(storage: Storage, queue: JobQueue): Route[] {
  const { agents, uploads, rollout, retrainings } = storage;
  const retrain = async (site: string): Promise<{ done: true }> => {
    await retrainings.request(site);
    await queue.announce(site);
    return { done: true };
  };
  const keep = async (agent: string, label: Label): Promise<Label> => {
    await uploads.putRecord(agent, 'labels', label, DESK, Date.now());
    await retrain((await agents.named(agent)).site);
    return label;
  };
  return [
    route({
      method: 'GET',
      path: '/api/fleet',
      summary: 'Every agent, by lost energy',
      answer: fleetSchema,
      handle: () => fleetOf(storage),
    }),
    route({
      method: 'GET',
      path: '/api/agent',
      summary: "An agent's incidents and labels, and its site's models",
      query: z.object({ name: z.string() }),
      answer: agentDetailSchema,
      async handle({ query: { name } }) {
        const { site, design } = await agents.named(name);
        const [incidents, labels, bundles, all] = await Promise.all([
          uploads.incidents(name),
          uploads.labels(name),
          rollout.bundles(site),
          retrainings.all(),
        ]);
        const retraining = all.find((row) => row.site === site);
        const timezone = JSON.parse(design ?? '{}').site?.timezone;
        return {
          site,
          timezone: Intl.supportedValuesOf('timeZone').includes(timezone) ? timezone : 'UTC',
          incidents: incidents
            .filter(
              ({ id, withdrawn }) => !withdrawn || labels.some(({ incident, undone }) => incident === id && !undone),
            )
            .sort(
              (a, b) =>
                Number(a.closed !== null) - Number(b.closed !== null) || Date.parse(b.opened) - Date.parse(a.opened),
            )
            .slice(0, MOST_INCIDENTS),
          labels: labels.filter(({ incident }) => incident !== null),
          classes: knownClasses(labels),
          bundles,
          isRetraining: retraining !== undefined && retraining.requested > retraining.finished,
          lastRetraining: retraining?.outcome ?? null,
        };
      },
    }),
    route({
      method: 'POST',
      path: '/api/labels',
      summary: "Labels an incident's samples from the desk",
      body: z.object({ agent: z.string(), incident: z.string(), author: authorField, label: classField }),
      answer: labelSchema,
      async handle({ body: { agent, incident: id, author, label } }) {
        const incident = (await uploads.incidents(agent)).find((known) => known.id === id && known.device === null);
        if (!incident) throw new HttpError(404, 'no_incident', 'That agent has no such incident on a string.');
        refuseClass(label, classMistake(label, knownClasses(await uploads.labels(agent))));
        const { from, to } = labelledRange(incident);
        const spans: Label['spans'] = [];
        for (const kind of ['readings', 'curves'] as const) {
          const own = await uploads.withSamples(
            agent,
            kind,
            (batches) => batches.filter(({ earliest, latest }) => from <= latest && to >= earliest),
            (samples) => {
              const near = [...samples].filter(
                ({ time, string }) => time >= from && time <= to && incident.strings.includes(string),
              );
              return abnormalSpans(incident, () => near);
            },
          );
          spans.push(...own);
        }
        return keep(
          agent,
          newLabel({
            action: label === incident.verdict ? 'confirm' : 'correct',
            author,
            incident: id,
            label,
            note: null,
            spans,
          }),
        );
      },
    }),
    route({
      method: 'POST',
      path: '/api/labels/undo',
      summary: 'Takes a label back, for training at the central site',
      body: z.object({ agent: z.string(), id: z.string() }),
      answer: labelSchema,
      async handle({ body: { agent, id } }) {
        const label = (await uploads.labels(agent)).find((known) => known.id === id);
        if (!label) throw new HttpError(404, 'no_label', 'There is no such label.');
        return keep(agent, { ...label, undone: true });
      },
    }),
    route({
      method: 'POST',
      path: '/api/retrain',
      summary: "Queues retraining for an agent's site",
      body: z.object({ agent: z.string() }),
      answer: DONE,
      handle: async ({ body }) => retrain((await agents.named(body.agent)).site),
    }),
    route({
      method: 'POST',
      path: '/api/rollout',
      summary: 'Releases a bundle to its whole site, or halts it',
      body: z.object({ site: z.string(), bundle: z.string(), stage: z.enum(['released', 'halted']) }),
      answer: DONE,
      async handle({ body: { site, bundle, stage } }) {
        if (!(await rollout.signed(site, bundle)))
          throw new HttpError(404, 'no_bundle', 'That site has no such bundle.');
        await rollout.setStage(site, bundle, stage);
        return { done: true as const };
      },
    }),
  ];
}
