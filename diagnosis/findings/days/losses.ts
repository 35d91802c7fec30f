// Finds what a string has lost: against its recent days, which show a change, and against its first, which show old faults.
import { MISALIGNED } from '../../../models/classes.ts';
import { quantile } from '../../../models/numeric.ts';
import { type Comparison, compareWithFirstDays, compareWithRecent } from '../../days/compare.ts';
import type { StringView } from '../../days/view.ts';
import { type Circle, REACHES, type Reach, type Witnesses } from '../../days/witnesses.ts';
import type { Finding } from '../finding.ts';
import { type CauseNamer, causeOf, chancesOf, isMostlyPart, lossOf, needsRepair } from './cause.ts';
import { CAUSE, LOSS, RECOVERY, SMALL_LOSS } from './limits.ts';
import { type LossDay, lossDayOf, type Middles, sizeOf } from './loss-day.ts';
import {
  addDay,
  beginRun,
  confirmingDays,
  findingOfRun,
  isOver,
  isSuspect,
  type LossRun,
  proofOfRecovery,
  raise,
  stepOf,
  usualLossOf,
} from './loss-run.ts';

type Against = 'recent' | 'first';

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

function noiseOf(middles: Middles[]): Middles {
  const { leastDays, rank, deviations } = LOSS.noise;
  const of = (channel: keyof Middles): number =>
    middles.length < leastDays
      ? 0
      : quantile(
          middles.map((middle) => Math.abs(middle[channel])),
          rank,
        ) / deviations;
  return { power: of('power'), voltage: of('voltage'), mean: of('mean') };
}

export interface LossInput {
  view: StringView;
  circles: Witnesses[];
  isCold: boolean;
  /** A mate's fault has lowered its voltage. */
  isDragged: boolean;
  namer: CauseNamer;
}

export interface LossOutcome {
  closed: Finding[];
  /** The time from which the days that were kept out of the baseline belong in it after all. */
  acceptedFrom: number | null;
  /** Against its first days and its nearest witnesses, for finding shade. */
  lasting: Comparison | null;
}

/** One string's day, as the runs of one reach take it in. */
class Follower {
  private readonly runs: LossState['runs'][Reach];
  private readonly reach: Reach;
  private readonly input: LossInput;
  private readonly outcome: LossOutcome;

  constructor({ runs }: LossState, reach: Reach, input: LossInput, outcome: LossOutcome) {
    [this.runs, this.reach, this.input, this.outcome] = [runs[reach], reach, input, outcome];
  }

  async follow(against: Against, day: LossDay, comparison: Comparison): Promise<void> {
    this.dropIfStale(against, day);
    const run = this.runs[against];
    if (this.input.isDragged && day.circle !== 'mates' && day.voltageLoss > LOSS.ofVoltage * Math.max(0, day.share)) {
      if (run?.opened === null) this.runs[against] = null;
      return;
    }
    const step = against === 'recent' ? stepOf(day, this.reach) : 0;
    const shows = against === 'recent' ? day.shape !== null : day.shape === 'whole';
    const isSmall = run !== null && run.opened === null && run.days.every(({ shape }) => shape === null);
    const proof = run && !isSmall && !(shows && run.opened === null) ? proofOfRecovery(run, day) : 0;
    if (run && proof !== 0) {
      run.goodDays += proof ?? 0;
      if (isOver(run)) this.end(against);
      return;
    }
    if (!shows && run?.opened == null && (run?.sum ?? 0) + step <= 0) {
      if (isSmall) this.outcome.acceptedFrom = run.started;
      this.runs[against] = null;
      return;
    }
    const { namer, view, isCold } = this.input;
    const going = run ?? beginRun([day], against === 'first');
    this.runs[against] = going;
    if (run) addDay(run, day);
    going.sum = Math.min(SMALL_LOSS.threshold, going.sum + step);
    if (isSuspect(going)) day.chances = await chancesOf(namer, view, comparison);

    const confirming = confirmingDays(going, isCold);
    if (going.opened !== null) {
      if (confirming && going.severity === 'minor' && hasJumped(going, confirming)) this.restart(against, confirming);
      else if (going.isLasting || isSettling(going)) raise(going, view.sheet.dusk);
    } else if (confirming && isOnlyShade(confirming)) {
      // Shade is the string's own past at that hour, so the baseline learns it.
      this.outcome.acceptedFrom = going.started;
      this.runs[against] = null;
    } else if (confirming)
      this.restart(
        against,
        going.days.slice(
          going.days.indexOf(going.days.slice(-LOSS.days.among).find(({ shape }) => shape !== null) as LossDay),
        ),
      );
    else if (going.sum >= SMALL_LOSS.threshold) raise(going, view.sheet.dusk);
  }

  /** A loss that has lasted is held against the first days from now on, so that the baseline can follow the season. */
  handOver(first: LossDay | null): void {
    const [run, isSiteWide] = [this.runs.recent, this.reach === 'site'];
    if (run?.opened == null) return;
    const isMinor = run.severity === 'minor';
    if (this.input.view.sheet.dusk - run.frozen < RECOVERY.handOver && !(isMinor && isSiteWide)) return;
    if (first && proofOfRecovery(run, first) === 0) {
      if (this.runs.first?.opened == null) [this.runs.first, this.runs.recent] = [run, null];
      else this.end('recent');
    } else if ((isMinor && isSiteWide) || (first && mayBeTheSeason(run))) this.end('recent');
    if (!this.runs.recent) this.outcome.acceptedFrom = run.frozen;
  }

  private dropIfStale(against: Against, { started }: LossDay): void {
    const run = this.runs[against];
    if (run?.opened !== null || started - run.started <= SMALL_LOSS.patience) return;
    this.runs[against] = null;
    if (against === 'recent') this.outcome.acceptedFrom = run.started;
  }

  private restart(against: Against, days: LossDay[]): void {
    const earlier = this.runs[against];
    if (earlier?.opened != null) earlier.energyLost -= beginRun(days, false).energyLost;
    this.end(against);
    const run = beginRun(days, against === 'first');
    run.frozen = earlier?.frozen ?? run.frozen;
    this.runs[against] = run;
    raise(run, this.input.view.sheet.dusk, true);
  }

  private end(against: Against): void {
    const [run, { sheet, string }] = [this.runs[against], this.input.view];
    if (run?.opened != null)
      this.outcome.closed.push({
        ...findingOfRun(run, sheet.strings[string].string.id),
        reach: this.reach,
        closed: sheet.dusk,
      });
    this.runs[against] = null;
  }
}

/** The season moves a string's current against its neighbours', but hardly its voltage. */
function mayBeTheSeason(run: LossRun): boolean {
  const isOfVoltage = usualLossOf(run, 'voltage').size > LOSS.ofVoltage * usualLossOf(run).size;
  return run.severity === 'minor'
    ? !isOfVoltage || !run.days.some(({ shape }) => shape)
    : !needsRepair(causeOf(run.days).verdict);
}

/** Whether the run is young, or has waited for its sunny days until now. */
function isSettling({ started, days }: LossRun): boolean {
  const waits =
    days.slice(0, -1).filter(({ isSunny }) => isSunny).length < CAUSE.sunnyDays ? RECOVERY.handOver : RECOVERY.settles;
  return days[days.length - 1].lastSeen - started <= waits;
}

/** Whether the string has only come down to its neighbours, as when rain washes them or the season turns. That is no loss. */
function hasOnlyLostItsLead(recent: LossDay, first: LossDay | null): boolean {
  return (
    recent.circle === 'strings' &&
    first !== null &&
    first.middle.power < -LOSS.lead * first.noise.power &&
    recent.voltageLoss < LOSS.ofVoltage * recent.share
  );
}

/** Whether a new loss has come on top of a small one. */
function hasJumped({ first }: LossRun, latest: LossDay[]): boolean {
  const isHigher = (day: LossDay): boolean =>
    sizeOf(day, day.channel) >
    LOSS.jump * (first?.size ?? 0) + Math.max(LOSS.least, LOSS.timesNoise * day.noise[day.channel]);
  return latest.every(isHigher) && !isOnlyShade(latest);
}

/** A loss that spares much of the day is shade, unless the plane has turned, or it is large and looks like no shadow. */
function isOnlyShade(days: LossDay[]): boolean {
  const { verdict } = causeOf(days);
  return isMostlyPart(days) && verdict !== MISALIGNED && (verdict === 'shading' || lossOf(days) < LOSS.part.unnamed);
}

/** Advances the state by one whole day. */
export async function followLosses(state: LossState, input: LossInput): Promise<LossOutcome> {
  const { view, circles } = input;
  const outcome: LossOutcome = { closed: [], acceptedFrom: null, lasting: null };
  const healthy: LossDay[] = [];
  let isExplained = false;
  for (const witnesses of circles) {
    const { reach, circle } = witnesses;
    const runs = state.runs[reach];
    const follower = new Follower(state, reach, input, outcome);
    const noise = noiseOf(state.middles[circle]);
    const [recent, first] = [compareWithRecent(view, witnesses), compareWithFirstDays(view, witnesses)];
    const recentDay = recent && lossDayOf(view, recent, LOSS.least, noise);
    const firstDay = first && lossDayOf(view, first, LOSS.leastLasting, noise);
    if (reach === 'own') outcome.lasting = first;
    if (recentDay && hasOnlyLostItsLead(recentDay, firstDay) && runs.recent?.opened == null) {
      if (runs.recent) outcome.acceptedFrom = runs.recent.started;
      runs.recent = null;
      continue;
    }
    // What a nearer circle has found, a wider one sees again.
    if (recent && recentDay && (!isExplained || runs.recent?.opened != null))
      await follower.follow('recent', recentDay, recent);
    else if (isExplained && runs.recent?.opened == null) runs.recent = null;
    isExplained ||= isSuspect(runs.recent);
    if (first && firstDay && (!isExplained || runs.first?.opened != null))
      await follower.follow('first', firstDay, first);
    isExplained ||= runs.first !== null;
    follower.handOver(firstDay);
    if (recentDay) healthy.push(recentDay);
  }
  if (!REACHES.some((reach) => isSuspect(state.runs[reach].recent)))
    for (const { circle, middle } of healthy)
      state.middles[circle] = [...state.middles[circle].slice(1 - LOSS.noise.days), middle];
  return outcome;
}
