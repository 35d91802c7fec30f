import { NORMAL } from '../../../models/classes.ts';
import type { Figures, Mark, Spell } from '../../spells/spell.ts';
import { lossDue } from './from-readings.ts';
import { MOMENT } from './limits.ts';
import {
  type Count,
  close,
  type Following,
  keyOf,
  type OpenFinding,
  open,
  restate,
  TRACKS,
  type Track,
  trackOf,
} from './state.ts';

const { sweeps, mended } = MOMENT;

const counted = (run: Count | null, time: number): Count => ({
  started: run?.started ?? time,
  count: (run?.count ?? 0) + 1,
});

function support(following: Following, track: Track, spell: Spell, { time, irradiance }: Mark): void {
  const { state } = following;
  const { subject, verdict, accumulated } = spell;
  const key = keyOf(track, subject);
  let known: OpenFinding | undefined = state.open[key];
  if (known?.finding.verdict !== verdict) {
    const run = counted(state.pending[key]?.verdict === verdict ? state.pending[key] : null, time);
    state.pending[key] = { ...run, verdict };
    const isSure =
      track === 'shading'
        ? run.count >= sweeps.shading && time - run.started >= MOMENT.shadeLasts
        : run.count >= (accumulated ? sweeps.accumulated : sweeps.plain);
    if (!isSure || (track === 'other' && state.open[keyOf('hardware', subject)])) return;
    if (track === 'hardware') close(following, keyOf('other', subject), time);
    known = open(following, key, spell, run.started, time);
    known.finding.samples = run.count - 1;
    known.irradiance = irradiance;
  }
  delete state.pending[key];
  known.recovery = null;
  known.finding.samples++;
  known.finding.lastSeen = Math.max(known.finding.lastSeen, time);
  if (known.finding.source === 'curve') restate(known.finding, spell);
}

function isMended({ finding, irradiance }: OpenFinding, mark: Mark): boolean {
  const figures = finding.figures as Figures;
  if (finding.verdict !== 'short_circuit' && finding.verdict !== 'degradation') return true;
  const due = lossDue(finding.verdict, figures, irradiance, mark.irradiance);
  if (due < mended.visible && due < mended.light * figures.voltageLoss) return false;
  return figures.voltageLoss < mended.small || mark.voltageLoss < mended.share * due;
}

function contradict(following: Following, track: Track, { subject, verdict }: Spell, mark: Mark): void {
  const { state } = following;
  const key = keyOf(track, subject);
  const [pending, known] = [state.pending[key], state.open[key]];
  if (pending) pending.count -= MOMENT.setback;
  if (pending?.count <= 0) delete state.pending[key];
  if (known?.finding.source !== 'curve') return;
  const hasCurrentAgain =
    known.finding.verdict === 'open_circuit' && (known.finding.figures as Figures).currentLoss >= MOMENT.whole;
  if (!hasCurrentAgain && (verdict !== NORMAL || !isMended(known, mark))) return;
  known.recovery = counted(known.recovery, mark.time);
  const { started, count } = known.recovery;
  const isGone =
    track === 'shading' ? count >= sweeps.unshaded && mark.time - started >= MOMENT.shadeLasts : count >= sweeps.mended;
  if (isGone) close(following, key, mark.time);
}

/** Takes one sweep of a spell. */
export function followSweep(following: Following, spell: Spell, mark: Mark): void {
  const own = spell.verdict === NORMAL ? null : trackOf(spell.verdict);
  for (const track of TRACKS) {
    if (track === own) support(following, track, spell, mark);
    // Shade can hide another fault, and a fault can hide shade.
    else if (own === null || track === 'hardware') contradict(following, track, spell, mark);
  }
}
