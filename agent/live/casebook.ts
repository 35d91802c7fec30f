import type { Incident } from '../../diagnosis/incidents/incident.ts';
import type { Basis } from '../judging/basis.ts';
import { fileCases, horizonOf, noteJudged } from '../judging/file-cases.ts';
import { eventsOf } from '../judging/news.ts';
import { isWhole, settle } from '../judging/settle.ts';
import type { StoredDays } from '../judging/stored-days.ts';
import type { CaseFile } from '../store/case-files.ts';
import type { Store } from '../store/store.ts';

/** All of an incident but its figures, which change too often to be stored each time. */
const gistOf = ({ verdict, strings, opened, closed, severity, withdrawn }: Incident): string =>
  JSON.stringify([verdict, strings, opened, closed, severity, withdrawn]);

/** The agent's incidents: the stored ones, and what judging has made of them since. */
export class Casebook {
  /** Whether an incident has opened, closed or changed in kind since it was stored. */
  isUrgent = false;
  hasOpen = false;
  /** The strings of the open incidents that are or were news. */
  troubledStrings = new Set<string>();
  private readonly hasWebhook: boolean;
  /** By id, with the stored record that each was made from. It yields to a record that `import` has stored since. */
  private unsaved = new Map<string, { incident: Incident; from: string | undefined }>();

  constructor(hasWebhook: boolean) {
    this.hasWebhook = hasWebhook;
  }

  /** Newest first. A withdrawn one is left out, unless it is asked for or someone has labelled or noted it. */
  incidents(store: Store, withdrawn: boolean): Incident[] {
    const all = this.present(store.cases.all()).map(({ incident }) => incident);
    const labels = !withdrawn && all.some((one) => one.withdrawn) ? store.labels.all() : [];
    return all
      .filter(
        (one) => withdrawn || !one.withdrawn || labels.some(({ incident, undone }) => incident === one.id && !undone),
      )
      .sort((a, b) => Date.parse(b.opened) - Date.parse(a.opened));
  }

  /** Judges today, and stores nothing. Gives every incident. */
  judge(days: StoredDays, basis: Basis, now: number): CaseFile[] {
    const stored = days.store.cases.all();
    const cases = settle(days, basis, this.present(stored), now);
    const before = new Map(stored.map(({ incident }) => [incident.id, incident]));
    const horizon = horizonOf(days.store, now);
    [this.unsaved, this.troubledStrings, this.isUrgent] = [new Map(), new Set(), false];
    for (const { incident, told } of cases) {
      const known = before.get(incident.id);
      const from = JSON.stringify(known);
      if (JSON.stringify(incident) !== from) this.unsaved.set(incident.id, { incident, from });
      const isNews = eventsOf(incident, told, horizon).length > 0;
      this.isUrgent ||= isNews || !known || gistOf(known) !== gistOf(incident);
      if (incident.closed === null && (isNews || told?.closed === null))
        for (const string of incident.strings) this.troubledStrings.add(string);
    }
    this.hasOpen = cases.some(({ incident }) => incident.closed === null);
    return cases;
  }

  /** Judges again under the lock, since an import may have come between. Call `clear` once that is committed. */
  write(days: StoredDays, basis: Basis, now: number): void {
    fileCases(days.store, this.judge(days, basis, now), now, this.hasWebhook);
    if (isWhole(days, basis, now)) noteJudged(days.store, now);
  }

  clear(): void {
    [this.unsaved, this.isUrgent] = [new Map(), false];
  }

  private present(stored: CaseFile[]): CaseFile[] {
    const files = new Map(stored.map((file) => [file.incident.id, file]));
    for (const [id, { incident, from }] of this.unsaved) {
      const file = files.get(id);
      if (JSON.stringify(file?.incident) === from) files.set(id, { told: null, inherited: null, ...file, incident });
    }
    return [...files.values()];
  }
}
