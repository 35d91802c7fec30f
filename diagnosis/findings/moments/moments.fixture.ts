// The stages that judge moments, wired together with no day stage.
import type { Bundle } from '../../../models/bundle/read-bundle.ts';
import type { Plant } from '../../../models/plant-description.ts';
import { Calendar } from '../../calendar.ts';
import type { Observation } from '../../observation.ts';
import type { Spell } from '../../spells/spell.ts';
import { SpellWatch } from '../../spells/spell-watch.ts';
import type { Verdict } from '../../verdict.ts';
import { SampleJudge } from '../../verdicts/sample-judge.ts';
import type { Finding } from '../finding.ts';
import { blankMomentState, followSpells, type MomentContext, openFindings } from './follow-spells.ts';

const BATCH = 512;

/** All findings, in the order that they opened. */
export function findingsOf(
  plant: Plant,
  spells: Spell[],
  isShadeDue: MomentContext['isShadeDue'] = () => false,
): Finding[] {
  const [calendar, state, days] = [new Calendar(plant), blankMomentState(), new Map<number, Spell[]>()];
  for (const spell of spells) {
    const day = calendar.dayOf(spell.started);
    if (!days.get(day)?.push(spell)) days.set(day, [spell]);
  }
  const closed = [...days]
    .sort(([a], [b]) => a - b)
    .flatMap(([, own]) => followSpells(state, own, { plant, isShadeDue }));
  return [...closed, ...openFindings(state)].sort((a, b) => a.opened - b.opened);
}

export async function watchMoments(
  plant: Plant,
  bundle: Bundle,
  observations: Observation[],
  judge = new SampleJudge(plant, bundle),
): Promise<{ verdicts: Verdict[]; spells: Spell[]; findings: Finding[] }> {
  const watch = new SpellWatch(plant);
  const verdicts: Verdict[] = [];
  for (let from = 0, to = 0; from < observations.length; from = to) {
    to = from + BATCH;
    while (to < observations.length && observations[to].sample.time === observations[to - 1].sample.time) to++;
    const judged = await judge.observe(observations.slice(from, to));
    watch.note(judged);
    for (const { verdict } of judged) verdicts.push(verdict);
  }
  const spells = watch.takeChanged();
  return { verdicts, spells, findings: findingsOf(plant, spells) };
}
