import type { Verdict } from '../verdict.ts';
import type { CurveLosses } from '../verdicts/judged.ts';
import type { Figures, Spell } from './spell.ts';

/**
 * Adds a judged sweep to its string's `spells` of that day, and gives the one that took it. All sweeps of one verdict
 * share a spell, which keeps the time of each, so that verdicts which alternate make no more spells.
 */
export function addSweep(spells: Spell[], time: number, verdict: Verdict, losses: CurveLosses): Spell {
  const { irradiance, ...lost } = losses;
  const { accumulated, confidence, reason } = verdict;
  let spell = spells.find((known) => known.verdict === verdict.verdict && known.accumulated === accumulated);
  if (!spell) {
    const times = { started: time, sure: time, lastSeen: time };
    const blank = { samples: 0, figures: { ...lost, confidence }, reason, marks: [], accumulated };
    spell = { source: 'curve', subject: verdict.string, verdict: verdict.verdict, ...times, ...blank };
    spells.push(spell);
  }
  const figures = spell.figures as Figures;
  const weight = 1 / ++spell.samples;
  for (const key of ['voltageLoss', 'currentLoss', 'resistance'] as const)
    figures[key] += weight * (lost[key] - figures[key]);
  if (confidence !== null && figures.confidence !== null)
    figures.confidence += weight * (confidence - figures.confidence);
  spell.lastSeen = Math.max(spell.lastSeen, time);
  spell.reason = reason;
  spell.marks?.push({ time, irradiance: Math.round(irradiance), voltageLoss: Number(lost.voltageLoss.toFixed(4)) });
  return spell;
}
