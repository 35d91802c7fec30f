import { createHash } from 'node:crypto';
import type { Database } from 'better-sqlite3';
import type { Spell } from '../../diagnosis/spells/spell.ts';
import type { Plant } from '../../models/plant-description.ts';
import type { TimeRange } from './sample-rows.ts';

export const spellKey = ({ started, source, subject, verdict }: Spell): string =>
  JSON.stringify([started, source, subject, verdict]);

/** Who made a spell: the agent from its polls and sweeps, or anyone from files and stored samples. */
export type Origin = 'polled' | 'remade';

const only = (origin?: Origin): string => (origin ? `AND polled = ${Number(origin === 'polled')}` : '');

interface Row {
  record: string;
  design: string;
}

/** The spells, as one site file sees them. Those made for another design of their string are kept, and passed over. */
export class StoredSpells {
  private readonly database: Database;
  private readonly designs: Map<string, string>;

  constructor(database: Database, { strings }: Plant) {
    this.database = database;
    const hashOf = (design: object): string =>
      createHash('sha256').update(JSON.stringify(design)).digest('hex').slice(0, 8);
    this.designs = new Map([...strings].map(([id, { twin }]) => [id, hashOf(twin.design)]));
  }

  put(spells: Iterable<Spell>, origin: Origin): void {
    const put = this.database.prepare('REPLACE INTO spells VALUES (?, ?, ?, ?, ?, ?, ?)');
    for (const spell of spells) {
      const { started, source, subject, verdict } = spell;
      const polled = Number(origin === 'polled');
      put.run(started, source, subject, verdict, polled, this.designOf(spell), JSON.stringify(spell));
    }
  }

  /** Those that started in the range. */
  within(range: TimeRange, origin?: Origin): Spell[] {
    return this.select(only(origin), range);
  }

  on(subject: string, range: TimeRange, origin?: Origin): Spell[] {
    return this.select(`AND subject = @subject ${only(origin)}`, { ...range, subject });
  }

  /** Makes room for those that are made again. */
  dropRemade(source: Spell['source'], subject: string, range: TimeRange): void {
    this.database
      .prepare(
        'DELETE FROM spells WHERE started BETWEEN @from AND @to AND source = @source AND subject = @subject AND NOT polled',
      )
      .run({ ...range, source, subject });
  }

  private designOf({ source, subject }: Spell): string {
    return source === 'device' ? '' : (this.designs.get(subject) ?? '');
  }

  private select(condition: string, values: object): Spell[] {
    return this.database
      .prepare<object, Row>(
        `SELECT record, design FROM spells WHERE started BETWEEN @from AND @to ${condition} ORDER BY started`,
      )
      .all(values)
      .flatMap(({ record, design }) => {
        const spell: Spell = JSON.parse(record);
        return design === this.designOf(spell) ? spell : [];
      });
  }
}
