import { type DeviceStatus, SpellWatch } from '../../diagnosis/spells/spell-watch.ts';
import type { Judged } from '../../diagnosis/verdicts/judged.ts';
import type { Plant } from '../../models/plant-description.ts';
import { MINUTE } from '../../models/time.ts';
import { nothingUnsaved, StoredDays } from '../judging/stored-days.ts';
import type { Keeper } from '../store/keeper.ts';
import { polledAfter } from '../store/observations.ts';
import { spellKey } from '../store/spells.ts';

/** A poll that began before midnight may end after it. That is no reason to judge its day again. */
const LATE_POLL = 5 * MINUTE;

/** The slots and spells of the agent's own polls. They grow in memory, since each commit wears the card. */
export class LiveSums {
  /** Set when something comes that could open, raise or close an incident. Whoever judges clears it. */
  isUrgent = false;
  private readonly plant: Plant;
  private readonly keeper: Keeper;
  private readonly unsaved = nothingUnsaved();
  private readonly watch: SpellWatch;
  /** Those that have been given samples out of turn. */
  private readonly otherDays = new Set<number>();
  private view: StoredDays;

  constructor(plant: Plant, keeper: Keeper, now: number) {
    const { store } = keeper;
    [this.plant, this.keeper, this.view] = [plant, keeper, new StoredDays(store, plant, this.unsaved)];
    const { view } = this;
    this.watch = new SpellWatch(plant, view.spells.within(view.rangeOf(view.calendar.dayOf(now)), 'polled'));
    // After a kill, the readings that were stored since the last sums.
    for (const observation of polledAfter(store.database, store.settings.get<number>('slotsUpTo') ?? 0)) {
      this.unsaved.slots.add(observation);
      this.otherDays.add(view.calendar.dayOf(observation.sample.time));
    }
  }

  /** It is another object once the keeper has another store. */
  get days(): StoredDays {
    const { store } = this.keeper;
    if (this.view.store !== store) this.view = new StoredDays(store, this.plant, this.unsaved);
    return this.view;
  }

  /** The same, once it has been given the spells as they are now. Copying them is too dear for every poll. */
  presentDays(): StoredDays {
    for (const spell of this.watch.takeChanged()) this.unsaved.spells.set(spellKey(spell), spell);
    return this.days;
  }

  /** Whether a day that may have been judged has changed. */
  get hasOtherDays(): boolean {
    return this.otherDays.size > 0;
  }

  note(judged: Judged[], now: number): void {
    const { calendar } = this.view;
    this.watch.note(judged);
    this.isUrgent ||= this.watch.isUrgent;
    for (const { observation } of judged) {
      const { time } = observation.sample;
      this.unsaved.slots.add(observation);
      if (Math.abs(now - time) > LATE_POLL && calendar.dayOf(time) !== calendar.dayOf(now))
        this.otherDays.add(calendar.dayOf(time));
    }
  }

  noteDevice(device: string, status: DeviceStatus, now: number): void {
    this.watch.noteDevice(device, status, now);
    this.isUrgent ||= this.watch.isUrgent;
  }

  /** It belongs in the transaction that stores the waiting samples, after them. Call `clear` once that is committed. */
  write(): void {
    const { store, spells, calendar } = this.presentDays();
    store.slots.addPolled(this.unsaved.slots.slots);
    spells.put(this.unsaved.spells.values(), 'polled');
    store.settings.set('slotsUpTo', store.lastReading);
    for (const day of this.otherDays) store.changes.touchDay(calendar.startOf(day));
  }

  clear(): void {
    this.unsaved.slots.take();
    this.unsaved.spells.clear();
    this.otherDays.clear();
  }
}
