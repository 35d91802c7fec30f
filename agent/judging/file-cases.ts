import type { Incident } from '../../diagnosis/incidents/incident.ts';
import { type CaseFile, toldOf } from '../store/case-files.ts';
import type { Store } from '../store/store.ts';
import { eventsOf, type Horizon } from './news.ts';

export const horizonOf = ({ settings }: Store, now: number): Horizon => ({
  now,
  judgedUpTo: settings.get('judgedUpTo'),
});

/** Data from the future is left out, or one wrong date would make all that follows old news. */
export function noteJudged(store: Store, now: number): void {
  const query = "SELECT max(time) FROM latest WHERE kind = 'curve' AND time <= ?";
  const lastCurve = store.database.prepare<[number], number | null>(query).pluck().get(now) ?? null;
  const times = [horizonOf(store, now).judgedUpTo, store.slots.lastSeen(now), lastCurve].filter(
    (time) => time !== null,
  );
  if (times.length > 0) store.settings.set('judgedUpTo', Math.min(now, Math.max(...times)));
}

/** Stores the incidents that have changed, and queues their news for the webhook. It belongs inside a transaction. */
export function fileCases(store: Store, cases: CaseFile[], now: number, hasWebhook: boolean): void {
  const stored = new Map(store.cases.all().map((file) => [file.incident.id, JSON.stringify(file)]));
  const horizon = horizonOf(store, now);
  const queue = store.database.prepare('INSERT INTO outbox (body) VALUES (?)');
  for (const { incident, told, inherited } of cases) {
    const events = eventsOf(incident, told, horizon);
    const file = { incident, told: events.length > 0 ? toldOf(incident) : told, inherited };
    if (JSON.stringify(file) !== stored.get(incident.id)) store.cases.put(file);
    for (const event of hasWebhook ? events : []) {
      const then: Incident = event === 'opened' ? { ...incident, closed: null } : incident;
      queue.run(JSON.stringify({ event, incident: then }));
    }
  }
}
