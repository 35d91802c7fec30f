import { z } from 'zod';
import { newLabel, refuseClass } from '../../../api/labels/new-label.ts';
import { incidentDetailSchema, labelledIncidentSchema } from '../../../api/schemas/box.ts';
import { type Label, labelSchema } from '../../../api/schemas/label.ts';
import { labelRequest } from '../../../api/schemas/label-request.ts';
import { HttpError } from '../../../api/server/guards.ts';
import { type Route, route } from '../../../api/server/route.ts';
import type { Incident } from '../../../diagnosis/incidents/incident.ts';
import {
  abnormalSpans,
  confirmedClass,
  type JudgedSample,
  labelledRange,
} from '../../../diagnosis/incidents/incident-spans.ts';
import { classMistake, knownClasses } from '../../../models/label-spelling.ts';
import type { AgentParts } from '../../parts.ts';
import type { Store } from '../../store/store.ts';
import { notStored, stringNamed } from './parts.ts';

function spansOf({ database }: Store, incident: Incident): Label['spans'] {
  if (incident.device !== null || incident.verdict === 'sensor_fault') return [];
  const range = { ...labelledRange(incident), strings: JSON.stringify(incident.strings) };
  return (['reading', 'curve'] as const).flatMap((kind) => {
    const query = `SELECT string, '${kind}' AS kind, time, verdict FROM ${kind}s
      WHERE time BETWEEN @from AND @to AND string IN (SELECT value FROM json_each(@strings)) ORDER BY time`;
    return abnormalSpans(incident, () => database.prepare<object, JudgedSample>(query).iterate(range));
  });
}

export function incidentRoutes({ site, keeper, journal, models }: AgentParts): Route[] {
  const classes = (): string[] =>
    knownClasses(
      keeper.store.labels.all(),
      Object.values(models.bundle.manifest.models).flatMap((model) => model.classes),
    );
  const labelsOn = (id: string): Label[] =>
    keeper.store.labels
      .all()
      .filter(({ incident }) => incident === id)
      .sort((a, b) => Date.parse(a.created) - Date.parse(b.created));
  const incidentOf = (id: string): Incident => {
    const incident = journal.incidents({ withdrawn: true }).find((known) => known.id === id);
    if (incident) return incident;
    throw new HttpError(404, 'no_incident', 'There is no such incident.');
  };
  const commit = (label: Label, also?: (store: Store) => void): Label => {
    const isSaved = journal.checkpoint((store) => {
      store.labels.put(label);
      also?.(store);
    });
    if (!isSaved) throw notStored(keeper);
    return label;
  };

  function addLabel(request: z.output<typeof labelRequest>): Label {
    const { action, author } = request;
    if ('label' in request) refuseClass(request.label, classMistake(request.label, classes()));
    if (request.action === 'review') {
      for (const { string } of request.spans) stringNamed(site, string);
      return commit(
        newLabel({ action, author, incident: null, label: request.label, note: null, spans: request.spans }),
      );
    }
    // The label must reach to the latest sample.
    journal.refresh(0);
    const incident = incidentOf(request.incident);
    const given = labelsOn(incident.id).findLast(({ label, undone }) => label !== null && !undone)?.label;
    const name =
      request.action === 'correct'
        ? request.label
        : ((action === 'repair' ? given : null) ?? confirmedClass(incident, classes()));
    journal.flush();
    const spans = action === 'note' ? [] : spansOf(keeper.store, incident);
    const label = newLabel({
      action,
      author,
      incident: incident.id,
      label: action === 'note' ? null : name,
      note: request.note || null,
      spans,
    });
    const isRepair = action === 'repair' && incident.closed === null;
    return commit(label, (store) => isRepair && store.deeds.addRepair(label, incident));
  }

  return [
    route({
      method: 'GET',
      path: '/api/incidents',
      summary: 'The incidents, newest first',
      query: z.object({
        closed: z.coerce.number().int().min(0).optional().describe('The most closed ones to give. By default, all.'),
      }),
      answer: z.array(labelledIncidentSchema),
      handle({ query }) {
        journal.refresh();
        const standing = keeper.store.labels.all().filter(({ label, undone }) => label !== null && !undone);
        const labels = new Map(standing.map(({ incident, label }) => [incident, label]));
        let room = query.closed ?? Number.POSITIVE_INFINITY;
        const wanted = journal.incidents().filter(({ closed }) => closed === null || room-- > 0);
        return wanted.map((incident) => ({ ...incident, label: labels.get(incident.id) ?? null }));
      },
    }),
    route({
      method: 'GET',
      path: '/api/incident',
      summary: 'One incident, its labels, and the classes that a label can take',
      query: z.object({ id: z.string() }),
      answer: incidentDetailSchema,
      handle({ query: { id } }) {
        journal.refresh();
        return { incident: incidentOf(id), labels: labelsOn(id), classes: classes() };
      },
    }),
    route({
      method: 'GET',
      path: '/api/classes',
      summary: 'The classes that a label can take',
      answer: z.array(z.string()),
      handle: classes,
    }),
    route({
      method: 'POST',
      path: '/api/labels',
      summary: 'Confirms, corrects, notes or repairs an incident, or labels reviewed samples',
      body: labelRequest,
      answer: labelSchema,
      handle: ({ body }) => addLabel(body),
    }),
    route({
      method: 'POST',
      path: '/api/labels/undo',
      summary: 'Takes a label back. A repaired incident opens again',
      body: z.object({ id: z.string() }),
      answer: labelSchema,
      handle({ body: { id } }) {
        const label = keeper.store.labels.get(id);
        if (!label) throw new HttpError(404, 'no_label', 'There is no such label.');
        return commit({ ...label, undone: true });
      },
    }),
  ];
}
