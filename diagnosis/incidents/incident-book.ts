import type { Plant } from '../../models/plant-description.ts';
import { HOUR } from '../../models/time.ts';
import { describeIncident, type IncidentRecord } from './describe.ts';
import { addSign, beginEpisode, type Episode, extended, reaches, type Sign } from './episode.ts';
import type { Incident } from './incident.ts';
import { ruleOf, type Track, trackOf } from './rules.ts';

/** It is stored as JSON. Episodes are keyed by track and subject. */
export interface BookState {
  /** Not yet lasting. */
  pending: Record<string, Episode>;
  /** Open, or closed and able to reopen. */
  raised: Record<string, Episode>;
  incidents: Record<string, IncidentRecord>;
  issued: number;
}

/** What a repair took out of the book. */
export interface Repair {
  record: IncidentRecord;
  raised: BookState['raised'];
}

export const blankBook = (): BookState => ({ pending: {}, raised: {}, incidents: {}, issued: 0 });

const keys = new Map<string, Partial<Record<Track, string>>>();

/** Remembered, since each reading looks up a dozen, and a new string must be hashed anew. */
function keyOf(track: Track, subject: string): string {
  const known = keys.get(subject) ?? {};
  if (known[track] === undefined) keys.set(subject, Object.assign(known, { [track]: `${track} ${subject}` }));
  return known[track] as string;
}

/** Signs in readings that are further apart than this have nothing to do with each other. */
const LONGEST_PAUSE = 3 * HOUR;

/** Turns signs into incidents: it opens them on persistence, and closes them on recovery. */
export class IncidentBook {
  private readonly state: BookState;
  private readonly site: Plant;
  private readonly idPrefix: string;
  private readonly changed = new Map<string, Incident>();

  constructor(state: BookState, site: Plant, idPrefix: string) {
    [this.state, this.site, this.idPrefix] = [state, site, idPrefix];
  }

  openOn(track: Track, subject: string): Episode | null {
    const episode = this.state.raised[keyOf(track, subject)];
    return episode?.closed === null ? episode : null;
  }

  pendingOn(track: Track, subject: string): Episode | null {
    return this.state.pending[keyOf(track, subject)] ?? null;
  }

  /** `isSame` takes the sign for the open episode's, whatever its verdict. `isSure` opens one at once. */
  support(subject: string, sign: Sign, { isSame = false, isSure = false } = {}): void {
    const track = trackOf(sign.verdict);
    const key = keyOf(track, subject);
    const open = this.openOn(track, subject);
    if (open && (isSame || open.verdict === sign.verdict)) {
      addSign(open, sign);
      if (this.state.pending[key]?.source === sign.source) delete this.state.pending[key];
      return;
    }
    const known = this.state.pending[key];
    const isLive = known && (sign.source === 'curve' || Math.abs(sign.time - known.lastSeen) < LONGEST_PAUSE);
    const episode = isLive && (isSame || known.verdict === sign.verdict) ? known : beginEpisode(subject, sign);
    this.state.pending[key] = episode;
    addSign(episode, sign);
    if (isSure || reaches(episode.support, ruleOf(track, episode).open)) this.raise(track, episode, sign.time);
  }

  /** A sample without the trouble. `provesRecovery` says whether it could have shown that of the open episode. */
  contradict(
    track: Track,
    subject: string,
    { time, step, source }: Pick<Sign, 'time' | 'step' | 'source'>,
    provesRecovery: (open: Episode) => boolean = () => true,
  ): void {
    const key = keyOf(track, subject);
    const pending = this.state.pending[key];
    if (pending?.source === source) {
      // One good sample among many bad ones delays an incident, and does not cancel it.
      const count = pending.support.count - 2;
      if (count > 0) pending.support = { count, ms: (pending.support.ms * (count - 1)) / (count + 1) };
      else delete this.state.pending[key];
    }
    const open = this.openOn(track, subject);
    if (open?.source !== source || !provesRecovery(open)) return;
    open.recovery = extended(open.recovery, step);
    if (reaches(open.recovery, ruleOf(track, open).close)) this.close(open, time);
  }

  /** Ends an episode that another explains. */
  withdraw(track: Track, subject: string, time: number): void {
    const open = this.openOn(track, subject);
    if (open) this.close(open, time);
    delete this.state.pending[keyOf(track, subject)];
  }

  /** Closes for good what `ends` picks: if it comes back, that is a new incident. */
  end(time: number, ends: (episode: Episode) => boolean): void {
    for (const [key, episode] of Object.entries(this.state.raised)) {
      if (!ends(episode)) continue;
      if (episode.closed === null) this.close(episode, time);
      this.retire(key);
    }
    for (const [key, episode] of Object.entries(this.state.pending)) if (ends(episode)) delete this.state.pending[key];
  }

  /** Closes an incident on a technician's word. Null if it is not in this book. */
  repair(id: string, time: number): Repair | null {
    if (!Object.hasOwn(this.state.incidents, id)) return null;
    const raised = Object.fromEntries(Object.entries(this.state.raised).filter(([, { incident }]) => incident === id));
    const repair = structuredClone({ record: this.state.incidents[id], raised });
    this.end(time, ({ incident }) => incident === id);
    return repair;
  }

  /** Does nothing in another book, or once the fault has been raised again. */
  undoRepair({ record, raised }: Repair): void {
    const isOurs = record.id.startsWith(this.idPrefix);
    if (!isOurs || Object.keys(raised).some((key) => this.state.raised[key])) return;
    Object.assign(this.state.raised, raised);
    this.state.incidents[record.id] = record;
    this.changed.set(record.id, this.describe(record));
  }

  openIncidents(): Incident[] {
    return Object.values(this.state.incidents).flatMap((record) =>
      record.closed === null ? this.describe(record) : [],
    );
  }

  /** Those that have opened, closed or spread since the last call. */
  takeChanges(): Incident[] {
    const changes = [...this.changed.values()];
    this.changed.clear();
    return changes;
  }

  /** The changes, and the present figures of those that are open. */
  takeAll(): Incident[] {
    for (const incident of this.openIncidents()) this.changed.set(incident.id, incident);
    return this.takeChanges();
  }

  private episodesOf({ id }: IncidentRecord): Episode[] {
    return Object.values(this.state.raised).filter(({ incident }) => incident === id);
  }

  private describe(record: IncidentRecord): Incident {
    return describeIncident(record, [...record.retired, ...this.episodesOf(record)], this.site);
  }

  private raise(track: Track, episode: Episode, time: number): void {
    const key = keyOf(track, episode.subject);
    const earlier = this.state.raised[key];
    delete this.state.pending[key];
    const isBack =
      earlier?.verdict === episode.verdict &&
      episode.started - (earlier.closed ?? time) <= ruleOf(track, earlier).reopenWithin;
    if (earlier && isBack) {
      const energyLost =
        earlier.energyLost === null ? episode.energyLost : earlier.energyLost + (episode.energyLost ?? 0);
      const { started, incident } = earlier;
      Object.assign(episode, {
        started,
        incident,
        energyLost,
        samples: earlier.samples + episode.samples,
        reopenings: earlier.reopenings + 1,
      });
    } else {
      if (earlier?.closed === null) this.close(earlier, time);
      if (earlier) this.retire(key);
      episode.incident = this.recordFor(track, episode, time).id;
    }
    this.state.raised[key] = episode;
    const record = this.state.incidents[episode.incident as string];
    record.closed = null;
    this.changed.set(record.id, this.describe(record));
  }

  private recordFor(track: Track, episode: Episode, time: number): IncidentRecord {
    const { shared } = ruleOf(track, episode);
    const isNear = (other: Episode | null): boolean =>
      shared !== null &&
      other?.verdict === episode.verdict &&
      Math.abs(other.started - episode.started) <= shared.within;
    const joined = Object.values(this.state.incidents).find(
      (record) => record.isShared && record.closed === null && this.episodesOf(record).some(isNear),
    );
    if (joined) return joined;
    // A reference module on a tracer is no part of the array.
    const others = [...this.site.strings.values()].filter(({ id, isolated }) => id !== episode.subject && !isolated);
    const isOnAll = others.length > 0 && others.every(({ id }) => isNear(this.pendingOn(track, id)));
    const id = `${this.idPrefix}${++this.state.issued}`;
    this.state.incidents[id] = {
      id,
      opened: time,
      closed: null,
      isShared: shared?.by === 'any' || isOnAll,
      retired: [],
    };
    return this.state.incidents[id];
  }

  private close(episode: Episode, time: number): void {
    episode.closed = time;
    const record = this.state.incidents[episode.incident as string];
    if (this.episodesOf(record).some(({ closed }) => closed === null)) return;
    // A clock that was set back must not close an incident before it opened.
    record.closed = Math.max(time, record.opened);
    this.changed.set(record.id, this.describe(record));
  }

  /** The episode can no longer reopen. Its incident keeps its figures, and is forgotten with its last episode. */
  private retire(key: string): void {
    const episode = this.state.raised[key];
    const record = this.state.incidents[episode.incident as string];
    delete this.state.raised[key];
    if (this.episodesOf(record).length === 0) delete this.state.incidents[record.id];
    else {
      const [same] = record.retired.filter(({ subject }) => subject === episode.subject);
      if (same?.energyLost) episode.energyLost = (episode.energyLost ?? 0) + same.energyLost;
      record.retired = [...record.retired.filter((other) => other !== same), episode];
    }
  }
}
