// Sudden, large faults. Whatever is smaller or slower is left to whole days.
import { isHardwareFault, UNKNOWN } from '../../../models/classes.ts';
import type { Figures, Mark, Spell } from '../../spells/spell.ts';
import { MOMENT } from './limits.ts';
import { addSpell, close, type Following, keyOf, type OpenFinding, open, restate, trackOf } from './state.ts';

const isDead = (figures: Figures | null): boolean => (figures?.currentLoss ?? 0) >= MOMENT.whole;

function isEarned({ state, isShadeDue }: Following, spell: Spell): boolean {
  const { subject, verdict, started } = spell;
  const { voltageLoss, currentLoss } = spell.figures as Figures;
  const { onset, neighbours } = spell.loss as NonNullable<Spell['loss']>;
  if (onset === 'gradual') return false;
  if (isDead(spell.figures)) return voltageLoss >= MOMENT.whole || !isShadeDue(subject, started);
  if (isShadeDue(subject, started)) return false;
  const key = keyOf('voltage', subject);
  // A loss that was there before the gap, as from a wrong `series`, is no news after it.
  if (onset === 'unseen' && Math.abs(voltageLoss - state.standing[key]) < MOMENT.sameUnnamed.voltage) return false;
  if (verdict === UNKNOWN)
    return neighbours !== 'troubled' && 1 - (1 - voltageLoss) * (1 - currentLoss) >= MOMENT.leastUnknown;
  if (!isHardwareFault(verdict)) return true;
  if (verdict === 'open_circuit') return onset === 'step' && neighbours === 'sound';
  const healthy = onset === 'unseen' ? Math.max(0, state.healthy[key] ?? 0) : 0;
  // A lone string's own step rules its probe out. Without one, only a sound neighbour does.
  const mayBeProbe = neighbours === 'troubled' || (neighbours === 'none' && onset === 'unseen');
  return voltageLoss - healthy >= (mayBeProbe ? MOMENT.beyondProbe : MOMENT.leastLoss);
}

/** In weak light the models take a known fault for a shadow, and near the border of two classes for either. */
function isSameFault({ finding, irradiance }: OpenFinding, spell: Spell): boolean {
  const [known, now] = [finding.figures as Figures, spell.figures as Figures];
  if (isDead(known) || isDead(now)) return isDead(known) && isDead(now);
  if (spell.verdict === finding.verdict) return true;
  if (spell.verdict !== 'shading')
    return (
      trackOf(spell.verdict) === trackOf(finding.verdict) &&
      (finding.source === 'curve' || Math.abs(now.voltageLoss - known.voltageLoss) < MOMENT.sameLoss)
    );
  const due = lossDue(finding.verdict, known, irradiance, spell.loss?.irradiance ?? irradiance);
  const { voltage, current } = MOMENT.sameUnnamed;
  return Math.abs(now.voltageLoss - due) < voltage && Math.abs(now.currentLoss - known.currentLoss) < current;
}

/** The loss of voltage that a fault would show in other light. A resistance takes voltage in step with the current. */
export function lossDue(verdict: string, { voltageLoss }: Figures, seenIn: number, irradiance: number): number {
  return verdict === 'degradation' && seenIn > 0 ? voltageLoss * Math.min(1, irradiance / seenIn) : voltageLoss;
}

export function followLoss(following: Following, spell: Spell): void {
  const { state } = following;
  const { subject, verdict, started, sure } = spell;
  const [hardware, other] = [keyOf('hardware', subject), keyOf('other', subject)];
  const same = [state.open[hardware], state.open[other]].find((known) => known && isSameFault(known, spell));
  const isNews = verdict !== 'shading' && isEarned(following, spell);
  if (same) {
    addSpell(same.finding, spell);
    // A curve says more than a reading, and is not overwritten by one.
    if (isNews && verdict === same.finding.verdict && same.finding.source === 'reading') {
      restate(same.finding, spell);
      Object.assign(same, { irradiance: spell.loss?.irradiance, level: spell.loss?.level });
    }
    return;
  }
  if (isDead(state.open[hardware]?.finding.figures ?? null)) close(following, hardware, sure);
  if (isNews && isHardwareFault(verdict)) {
    close(following, other, sure);
    addSpell(open(following, hardware, spell, started, sure).finding, spell);
  } else if (isNews && !state.open[hardware]) addSpell(open(following, other, spell, started, sure).finding, spell);
  else if (!isDead(spell.figures)) state.standing[keyOf('voltage', subject)] = (spell.figures as Figures).voltageLoss;
}

function isMended({ finding, irradiance, level, hadNeighbours }: OpenFinding, mark: Mark, healthy: number): boolean {
  const { verdict } = finding;
  const figures = finding.figures as Figures;
  if (verdict !== 'short_circuit' && verdict !== 'degradation')
    return mark.irradiance >= MOMENT.mended.light * Math.min(irradiance, MOMENT.baselineLight);
  const due = lossDue(verdict, { ...figures, voltageLoss: figures.voltageLoss - healthy }, irradiance, mark.irradiance);
  if (due < MOMENT.mended.visible && mark.irradiance < MOMENT.mended.light * irradiance) return false;
  // A string that is held against itself, or against others with the same fault, always looks healthy.
  const isBlind = mark.yardstick === 'itself' || (mark.yardstick === 'neighbours' && !hadNeighbours);
  if (isBlind) return (mark.level ?? 0) / (level ?? 1) - 1 > MOMENT.mended.share * due;
  return mark.voltageLoss - healthy < MOMENT.mended.share * due;
}

/** A `normal` spell shows at once that there is current. Each of its marks may show more. */
export function followHealth(following: Following, { subject, sure }: Spell, mark: Mark | null): void {
  const { state } = following;
  const voltage = keyOf('voltage', subject);
  for (const key of [keyOf('hardware', subject), keyOf('other', subject)]) {
    const known = state.open[key];
    if (known?.finding.source !== 'reading') continue;
    if (isDead(known.finding.figures)) close(following, key, mark?.time ?? sure);
    else if (mark && isMended(known, mark, state.healthy[voltage] ?? 0)) close(following, key, mark.time);
  }
  if (!mark || mark.irradiance < MOMENT.baselineLight || state.open[keyOf('hardware', subject)]) return;
  state.healthy[voltage] = Number(mark.voltageLoss.toFixed(3));
  delete state.standing[voltage];
}
