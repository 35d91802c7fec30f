// What is remembered of a string's losses from day to day, and what other stages may ask of it.
import { type Circle, REACHES, type Reach } from '../../days/witnesses.ts';
import type { Finding } from '../finding.ts';
import { causeOf } from './cause.ts';
import { LOSS } from './limits.ts';
import type { Middles } from './loss-day.ts';
import { findingOfRun, isSuspect, type LossRun, usualLossOf } from './loss-run.ts';

export type Against = 'recent' | 'first';

/** It is stored as JSON. */
export interface LossState {
  runs: Record<Reach, Record<Against, LossRun | null>>;
  /** The middle losses of the last healthy days. */
  middles: Record<Circle, Middles[]>;
}

export function blankLossState(): LossState {
  const none = (): LossState['runs'][Reach] => ({ recent: null, first: null });
  return { runs: { own: none(), bus: none(), site: none() }, middles: { mates: [], strings: [], weather: [] } };
}

export const hasLoss = ({ runs }: LossState, reach: Reach): boolean =>
  isSuspect(runs[reach].recent) || runs[reach].first?.opened != null;

/** A witness with a loss shows a gain in the others, which hides only as much of theirs. So a small one does no harm. */
export const hasLargeLoss = ({ runs }: LossState, reach: Reach): boolean =>
  Object.values(runs[reach]).some(
    (run) =>
      run?.days.some(({ shape }) => shape !== null) &&
      usualLossOf(run).size >= LOSS.unfitWitness &&
      (run.opened !== null || !run.isLasting),
  );

function pullsVoltage(state: LossState): boolean {
  const { recent, first } = state.runs.own;
  return [recent, first].some(
    (run) => run?.days.some(({ shape }) => shape === 'whole') && causeOf(run.days).verdict !== 'soiling',
  );
}

/** Whether a mate's fault has pulled their shared voltage off, so that this string looks faulty too. The faulty one lacks more current. */
export function isDraggedBy(own: LossState, mate: LossState): boolean {
  const lackOf = ({ runs }: LossState): number => {
    const run = [runs.own.recent, runs.own.first].find(isSuspect);
    return run ? run.days[run.days.length - 1].currentLoss : 0;
  };
  return pullsVoltage(mate) && (!hasLoss(own, 'own') || lackOf(mate) > lackOf(own) + LOSS.lessThanMate);
}

/** Whether its baseline must stay as it was before a loss. */
export const keepsBaseline = ({ runs }: LossState): boolean =>
  runs.own.recent !== null || REACHES.some((reach) => isSuspect(runs[reach].recent));

export function openLosses({ runs }: LossState, id: string): Finding[] {
  return REACHES.flatMap((reach) =>
    Object.values(runs[reach]).flatMap((run) => (run?.opened == null ? [] : { ...findingOfRun(run, id), reach })),
  );
}
