// The agent and `import` are separate processes, so each keeps a memory of its own. Their incidents share one table.

import type { Incident } from '../../diagnosis/incidents/incident.ts';
import { blankBook } from '../../diagnosis/incidents/incident-book.ts';
import { Monitor, type MonitorState } from '../../diagnosis/monitor/monitor.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import type { Site } from '../site/site.ts';
import type { Store } from './store.ts';

export type Source = 'live' | 'file';

/** An agent that has not yet run starts from what imported files taught. */
export function loadMonitor({ settings }: Store, source: Source, site: Site, bundle: Bundle): Monitor {
  const own = settings.get<MonitorState>(`monitor.${source}`);
  const strings = own ? [] : (settings.get<MonitorState>('monitor.file')?.strings ?? []);
  return new Monitor(
    site,
    bundle,
    own ?? { strings, book: blankBook() },
    `${settings.identity.slice(0, 4)}-${source[0]}`,
  );
}

/** Belongs inside a transaction. Each incident that has opened or closed is queued for the webhook, if there is one. */
export function saveMonitor(
  store: Store,
  source: Source,
  monitor: Monitor,
  incidents: Incident[],
  { webhook }: Site,
): void {
  for (const incident of incidents) {
    const known = store.incidents.get(incident.id);
    store.incidents.put(incident);
    if (!webhook || (known && known.closed === incident.closed && known.strings.length === incident.strings.length))
      continue;
    const event = incident.closed ? 'closed' : known?.closed === null ? 'updated' : 'opened';
    store.database.prepare('INSERT INTO outbox (body) VALUES (?)').run(JSON.stringify({ event, incident }));
  }
  store.settings.set(`monitor.${source}`, monitor.state);
}
