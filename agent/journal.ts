import { EventEmitter } from 'node:events';
import pLimit from 'p-limit';
import { noteDevice } from '../diagnosis/incidents/device-signs.ts';
import type { Incident } from '../diagnosis/incidents/incident.ts';
import type { Monitor } from '../diagnosis/monitor/monitor.ts';
import type { Observation } from '../diagnosis/observation.ts';
import type { Verdict } from '../diagnosis/verdict.ts';
import { describeAlarm } from '../firmware-bridge/device.ts';
import type { Sample } from '../firmware-bridge/samples.ts';
import type { Bundle } from '../models/bundle/read-bundle.ts';
import { DAY, MINUTE, SECOND } from '../models/time.ts';
import { Clock } from './clock.ts';
import type { Status } from './health.ts';
import type { Site } from './site/site.ts';
import type { Keeper } from './store/keeper.ts';
import { loadMonitor, saveMonitor } from './store/monitor-state.ts';
import { rowOf, type SampleRow } from './store/sample-writer.ts';
import type { Store } from './store/store.ts';

/** A power cut loses the readings that wait, and an SD card wears with each commit. */
const LONGEST_WAIT = 29 * SECOND;
const POLLS_A_COMMIT = 3;
/** While the disk fails, this many samples wait: about two hours of 32 strings. */
const MOST_WAITING = 25_000;
/** In the dark, a string's reading is stored this rarely. */
const NIGHT_INTERVAL = 10 * MINUTE;

/** Runs live samples through the monitor, keeps the latest verdicts, and commits them in batches. */
export class Journal extends EventEmitter<{ verdicts: [Verdict[]] }> {
  readonly monitor: Monitor;
  /** How long samples may wait for `flush`. */
  readonly flushEveryMs: number;
  private readonly site: Site;
  private readonly keeper: Keeper;
  private readonly clock: Clock;
  private readonly inTurn = pLimit(1);
  private readonly latest = new Map<string, Verdict>();
  private readonly lastNightRow = new Map<string, number>();
  private readonly unsavedIncidents = new Map<string, Incident>();
  private readonly sequenceAtStart: number;
  private waiting: SampleRow[] = [];
  private wasClockSetLate = false;

  constructor(site: Site, keeper: Keeper, bundle: Bundle) {
    super();
    const { store } = keeper;
    [this.site, this.keeper] = [site, keeper];
    this.monitor = loadMonitor(store, 'live', site, bundle);
    this.flushEveryMs = Math.min(LONGEST_WAIT, POLLS_A_COMMIT * site.pollSeconds * SECOND);
    this.clock = new Clock(store.settings.get<{ clock: number }>('storeTime')?.clock ?? 0);
    this.sequenceAtStart = store.database.prepare<[], number>('SELECT max(sequence) FROM readings').pluck().get() ?? 0;
  }

  /** Diagnoses. A curve, and an incident that opens or closes, are committed before this resolves. */
  record(observations: Observation[]): Promise<void> {
    return this.inTurn(async () => {
      if (this.clock.wasJustSet()) this.markUnset();
      if (this.clock.isUnset) for (const { sample } of observations) sample.clockUnset = true;
      const verdicts = await this.monitor.observe(observations);
      for (const [index, verdict] of verdicts.entries()) {
        const { sample } = observations[index];
        if (sample.clockUnset) verdict.clockUnset = true;
        this.latest.set(sample.kind + sample.string, verdict);
        if (this.isWorthStoring(sample, verdict)) this.waiting.push(rowOf(sample, verdict));
      }
      if (this.waiting.length > MOST_WAITING) this.waiting = this.waiting.slice(-0.9 * MOST_WAITING);
      if (this.takeChanges() || verdicts.some(({ kind }) => kind === 'curve')) this.checkpoint();
      this.emit('verdicts', verdicts);
    });
  }

  noteDevices(statuses: Iterable<[device: string, status: Status]>, step: number): void {
    for (const [device, status] of statuses)
      noteDevice(this.monitor.book, device, { ...status, alarms: status.alarms.map(describeAlarm) }, Date.now(), step);
    if (this.takeChanges()) this.checkpoint();
  }

  /** Imports are committed by another process, so the store may hold a newer one. */
  latestVerdict(string: string, kind: Sample['kind']): Verdict | null {
    const live = this.latest.get(kind + string);
    if (live && kind === 'reading' && live.measured.pmp !== null) return live;
    const stored = this.keeper.store.latestVerdict(string, kind);
    return live && !(stored && stored.time > live.time) ? live : stored;
  }

  /** Newest first, with the present figures of the open ones. */
  incidents(): Incident[] {
    const all = [
      ...this.keeper.store.incidents.all(),
      ...this.unsavedIncidents.values(),
      ...this.monitor.book.openIncidents(),
    ];
    return [...new Map(all.map((incident) => [incident.id, incident])).values()].sort(
      (a, b) => Date.parse(b.opened) - Date.parse(a.opened),
    );
  }

  /** Commits the samples that wait. */
  flush(): boolean {
    if (this.unsavedIncidents.size > 0) return this.checkpoint();
    return this.waiting.length === 0 || this.commit(() => {});
  }

  /** Commits those, and all that the monitor has learnt. `also` joins the same transaction. */
  checkpoint(also?: (store: Store) => void): boolean {
    const isSaved = this.commit((store) => {
      also?.(store);
      for (const incident of this.monitor.book.takeAll()) this.unsavedIncidents.set(incident.id, incident);
      saveMonitor(store, 'live', this.monitor, [...this.unsavedIncidents.values()], this.site);
      for (const verdict of this.latest.values())
        store.writer.noteLatest(verdict, verdict.measured.pmp === null ? 'file' : 'live');
    });
    if (isSaved) this.unsavedIncidents.clear();
    return isSaved;
  }

  async stop(): Promise<void> {
    await this.inTurn(() => this.checkpoint());
  }

  private commit(more: (store: Store) => void): boolean {
    const isSaved = this.keeper.tryWrite((store) => {
      if (this.wasClockSetLate)
        store.database.prepare('UPDATE readings SET clock_unset = 1 WHERE sequence > ?').run(this.sequenceAtStart);
      if (!store.hasUnsetClock && (this.wasClockSetLate || this.waiting.some((row) => row.clockUnset)))
        store.settings.set('hasUnsetClock', true);
      for (const row of this.waiting) store.writer.addLive(row);
      more(store);
    });
    if (isSaved) [this.waiting, this.wasClockSetLate] = [[], false];
    return isSaved;
  }

  private markUnset(): void {
    // A leap after a day's running is a correction, and says little about all those readings.
    if (performance.now() > DAY) return;
    for (const row of this.waiting) row.clockUnset = 1;
    this.wasClockSetLate = true;
  }

  private takeChanges(): boolean {
    const changes = this.monitor.book.takeChanges();
    for (const incident of changes) this.unsavedIncidents.set(incident.id, incident);
    return changes.length > 0;
  }

  /** A silent device, or one that idles in the dark, would otherwise fill half the store. */
  private isWorthStoring(sample: Sample, { cause }: Verdict): boolean {
    if (sample.kind === 'curve') return true;
    if (sample.voltage === null && sample.current === null) return false;
    if (cause !== 'night' && !(cause === 'no_data' && sample.current === 0)) return true;
    if (Math.abs(sample.time - (this.lastNightRow.get(sample.string) ?? 0)) < NIGHT_INTERVAL) return false;
    this.lastNightRow.set(sample.string, sample.time);
    return true;
  }
}
