import type { Observation } from '../observation.ts';
import { addReading, blankSlot, type Slot, slotStartOf } from './slot.ts';

/** Sums readings into their slots, in any order. */
export class SlotSums {
  private byStart = new Map<number, Map<string, Slot>>();

  add(observation: Observation): void {
    const { kind, time, string } = observation.sample;
    if (kind !== 'reading') return;
    const start = slotStartOf(time);
    const slots = this.byStart.get(start) ?? new Map<string, Slot>();
    if (slots.size === 0) this.byStart.set(start, slots);
    const slot = slots.get(string) ?? blankSlot(string, start);
    if (slot.readings === 0) slots.set(string, slot);
    addReading(slot, observation);
  }

  /** The sums since the last `take`. */
  get slots(): Slot[] {
    return [...this.byStart.values()].flatMap((slots) => [...slots.values()]);
  }

  /** The same, and it begins anew. */
  take(): Slot[] {
    const { slots } = this;
    this.byStart = new Map();
    return slots;
  }
}
