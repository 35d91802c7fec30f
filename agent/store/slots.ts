import type { Database, Statement } from 'better-sqlite3';
import { addSlot, blankSlot, SLOT, SLOT_SUMS, type Slot, SUMS_PER_UNIT } from '../../diagnosis/slots/slot.ts';
import { columnOf, type TimeRange } from './sample-rows.ts';

const FIELDS = ['start', 'string', 'lastSeen', ...SLOT_SUMS];
const INSERT = `INTO slots (polled, ${FIELDS.map(columnOf)}) VALUES (@polled, ${FIELDS.map((field) => `@${field}`)})`;

type Row = [start: number, string: string, lastSeen: number, ...sums: number[]];

/** The driver takes far longer to make an object of so many columns. */
function slotOf([start, string, lastSeen, ...sums]: Row): Slot {
  const slot = blankSlot(string, start);
  slot.lastSeen = lastSeen;
  for (let at = 0; at < sums.length; at++) slot[SLOT_SUMS[at]] = sums[at];
  return slot;
}

const keyOf = ({ start, string }: Slot): string => `${start} ${string}`;

/** Above zero where `a` holds more values than `b`, or as many and more of each. */
const lead = (a: Slot, b: Slot): number =>
  a.powered - b.powered || a.readings - b.readings || a.working + a.idle - b.working - b.idle;

/**
 * The slots, which outlive their readings. The agent adds to those of its polls, and those of stored readings are made
 * anew, so neither undoes the other. Where a quarter of an hour has both, the fuller one counts.
 */
export class StoredSlots {
  private readonly database: Database;
  private readonly read: Statement<[TimeRange & { polled: number }], Row>;
  private readonly add: Statement;
  private readonly replace: Statement;

  constructor(database: Database) {
    this.database = database;
    this.read = database
      .prepare<[TimeRange & { polled: number }], Row>(
        `SELECT ${FIELDS.map(columnOf)} FROM slots WHERE start BETWEEN @from AND @to AND polled = @polled`,
      )
      .raw();
    const sums = SLOT_SUMS.map(columnOf).map((name) => `${name} = ${name} + excluded.${name}`);
    this.add = database.prepare(
      `INSERT ${INSERT} ON CONFLICT DO UPDATE SET last_seen = max(last_seen, excluded.last_seen), ${sums}`,
    );
    this.replace = database.prepare(`REPLACE ${INSERT}`);
  }

  addPolled(slots: Slot[]): void {
    for (const slot of slots) this.add.run({ ...slot, polled: 1 });
  }

  /** A stored slot that holds more stays: some of its readings have been pruned. */
  putRemade(range: TimeRange, slots: Slot[]): void {
    const known = this.byKey(range, 0);
    for (const slot of slots)
      if (lead(slot, known.get(keyOf(slot)) ?? slot) >= 0) this.replace.run({ ...slot, polled: 0 });
  }

  /** `unsaved` are sums of polls that have yet to be added. */
  within(range: TimeRange, unsaved: Slot[] = []): Slot[] {
    const slots = this.byKey(range, 1);
    for (const slot of unsaved) {
      if (slot.start < range.from || slot.start > range.to) continue;
      const known = slots.get(keyOf(slot));
      if (known) addSlot(known, slot);
      else slots.set(keyOf(slot), slot);
    }
    for (const [key, slot] of this.byKey(range, 0)) if (lead(slot, slots.get(key) ?? slot) >= 0) slots.set(key, slot);
    return [...slots.values()];
  }

  /** By string: how many stored readings have been summed. */
  remadeCounts(range: TimeRange): Map<string, number> {
    const query = 'SELECT string, sum(readings) FROM slots WHERE start BETWEEN @from AND @to AND NOT polled GROUP BY 1';
    return new Map(this.database.prepare<TimeRange, [string, number]>(query).raw().all(range));
  }

  hasPolled(range: TimeRange): boolean {
    const query = 'SELECT 1 FROM slots WHERE start BETWEEN @from AND @to AND polled LIMIT 1';
    return this.database.prepare(query).get(range) !== undefined;
  }

  /** The time of the newest reading up to a time. */
  lastSeen(before: number): number | null {
    const query = 'SELECT max(last_seen) FROM slots WHERE start = (SELECT max(start) FROM slots WHERE start <= ?)';
    return this.database.prepare<[number], number | null>(query).pluck().get(before) ?? null;
  }

  /** Gives a slot to each quarter of an hour that `history` has summed and that has none. Those know only the power. */
  fillFromHistory(range: TimeRange): void {
    this.database
      .prepare(
        `INSERT OR IGNORE INTO slots (start, string, polled, last_seen, readings, powered, power)
         SELECT start, string, 0, start, samples, samples, round(power * ${SUMS_PER_UNIT}) FROM history
         WHERE span = ${SLOT} AND start BETWEEN @from AND @to AND string != ''`,
      )
      .run(range);
  }

  private byKey(range: TimeRange, polled: 0 | 1): Map<string, Slot> {
    return new Map(
      this.read
        .all({ ...range, polled })
        .map(slotOf)
        .map((slot) => [keyOf(slot), slot]),
    );
  }
}
