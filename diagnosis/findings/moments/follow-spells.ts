import { NORMAL } from '../../../models/classes.ts';
import { type DeviceTrouble, type Mark, type Spell, troubleOf } from '../../spells/spell.ts';
import type { Finding } from '../finding.ts';
import { followSweep } from './from-curves.ts';
import { followHealth, followLoss } from './from-readings.ts';
import {
  addSpell,
  close,
  type Following,
  keyOf,
  type MomentContext,
  type MomentState,
  open,
  restate,
} from './state.ts';

export { blankMomentState, type MomentContext, type MomentState } from './state.ts';

/** A spell as it becomes sure, or one of its marks. */
interface Event {
  time: number;
  spell: Spell;
  mark: Mark | null;
}

function eventsOf(spell: Spell): Event[] {
  const marks = (spell.marks ?? []).map((mark) => ({ time: mark.time, spell, mark }));
  return spell.source === 'curve' ? marks : [{ time: spell.sure, spell, mark: null }, ...marks];
}

const nameOf = ({ source, subject, verdict }: Spell): string => `${source} ${subject} ${verdict}`;
/** Ties are broken by name, so that the order in which spells are given makes no difference. */
const inOrder = (a: Event, b: Event): number =>
  a.time - b.time || Number(nameOf(a.spell) > nameOf(b.spell)) - Number(nameOf(a.spell) < nameOf(b.spell));

function followDevice(following: Following, trouble: DeviceTrouble, spell: Spell): void {
  const key = keyOf(`${trouble} ${spell.source}`, spell.subject);
  if (spell.verdict !== trouble) {
    close(following, key, spell.sure);
    return;
  }
  const { finding } = following.state.open[key] ?? open(following, key, spell, spell.started, spell.sure);
  addSpell(finding, spell);
  restate(finding, spell);
}

/**
 * Advances the state by one day's spells, and gives the findings that have closed, which leave the state. Days must come
 * in order, each once: to follow a day that is still growing, follow a clone of the state.
 */
export function followSpells(state: MomentState, spellsOfOneDay: Spell[], context: MomentContext): Finding[] {
  const { plant } = context;
  const following: Following = {
    plant,
    isShadeDue: (string, time) => context.isShadeDue(string, time),
    state,
    closed: [],
  };
  const known = spellsOfOneDay.filter(({ source, subject }) =>
    (source === 'device' ? plant.devices : plant.strings).has(subject),
  );
  for (const { spell, mark } of known.flatMap(eventsOf).sort(inOrder)) {
    const trouble = troubleOf(spell);
    if (trouble) followDevice(following, trouble, spell);
    else if (spell.source === 'curve') followSweep(following, spell, mark as Mark);
    else if (spell.verdict === NORMAL) followHealth(following, spell, mark);
    else followLoss(following, spell);
  }
  return following.closed;
}

/** Copies of the findings that are open. */
export function openFindings(state: MomentState): Finding[] {
  return Object.values(state.open).map(({ finding }) => ({ ...finding }));
}
