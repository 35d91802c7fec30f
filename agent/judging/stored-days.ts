import { Calendar } from '../../diagnosis/calendar.ts';
import type { DayRecord } from '../../diagnosis/day-judge.ts';
import { SlotSums } from '../../diagnosis/slots/slot-sums.ts';
import type { Spell } from '../../diagnosis/spells/spell.ts';
import type { Plant } from '../../models/plant-description.ts';
import type { TimeRange } from '../store/sample-rows.ts';
import { StoredSpells, spellKey } from '../store/spells.ts';
import type { Store } from '../store/store.ts';

/** What the agent's polls have added since it last stored their sums. */
export interface Unsaved {
  slots: SlotSums;
  /** By `spellKey`. */
  spells: Map<string, Spell>;
}

export const nothingUnsaved = (): Unsaved => ({ slots: new SlotSums(), spells: new Map() });

/** A store, as the days of one site file. */
export class StoredDays {
  readonly store: Store;
  readonly plant: Plant;
  readonly calendar: Calendar;
  readonly spells: StoredSpells;
  private readonly unsaved: Unsaved;

  constructor(store: Store, plant: Plant, unsaved = nothingUnsaved()) {
    [this.store, this.plant, this.unsaved] = [store, plant, unsaved];
    [this.calendar, this.spells] = [new Calendar(plant), new StoredSpells(store.database, plant)];
  }

  rangeOf(day: number): TimeRange {
    return { from: this.calendar.startOf(day), to: this.calendar.startOf(day + 1) - 1 };
  }

  recordOf(day: number): DayRecord {
    const range = this.rangeOf(day);
    const slots = this.store.slots.within(range, this.unsaved.slots.slots);
    return {
      day,
      slots: slots.filter(({ string }) => this.plant.strings.has(string)),
      spells: this.withUnsaved(this.spells.within(range), range),
      resets: this.store.deeds.resets(range),
    };
  }

  /** The spells of a string or device, from the day of a time on. */
  spellsSince(subject: string, time: number): Spell[] {
    const range = { from: this.calendar.startOf(this.calendar.dayOf(time)), to: Number.MAX_SAFE_INTEGER };
    return this.withUnsaved(this.spells.on(subject, range), range).filter((spell) => spell.subject === subject);
  }

  /** Whether the agent has watched the plant on this day. */
  isPolled(day: number): boolean {
    const range = this.rangeOf(day);
    return (
      this.unsavedTimes().some((time) => this.calendar.dayOf(time) === day) ||
      this.store.slots.hasPolled(range) ||
      this.spells.within(range, 'polled').length > 0
    );
  }

  /** The days with any data after `last`, or from the first. A gap of years costs nothing. */
  *after(last: number | null): Generator<number> {
    const firstOfEach = this.store.database
      .prepare<object, number | null>(
        `SELECT min(start) FROM slots WHERE start >= @from UNION ALL SELECT min(started) FROM spells WHERE started >= @from
         UNION ALL SELECT min(time) FROM resets WHERE time >= @from`,
      )
      .pluck();
    for (let from = last === null ? Number.MIN_SAFE_INTEGER : this.calendar.startOf(last + 1); ; ) {
      const times = [...firstOfEach.all({ from }), ...this.unsavedTimes()].filter(
        (time): time is number => time !== null && time >= from,
      );
      if (times.length === 0) return;
      const day = this.calendar.dayOf(times.reduce((a, b) => Math.min(a, b)));
      yield day;
      from = this.calendar.startOf(day + 1);
    }
  }

  private unsavedTimes(): number[] {
    const { slots, spells } = this.unsaved;
    return [...slots.slots.map(({ start }) => start), ...[...spells.values()].map(({ started }) => started)];
  }

  private withUnsaved(stored: Spell[], { from, to }: TimeRange): Spell[] {
    const spells = new Map(stored.map((spell) => [spellKey(spell), spell]));
    for (const [key, spell] of this.unsaved.spells)
      if (spell.started >= from && spell.started <= to) spells.set(key, spell);
    return [...spells.values()];
  }
}
