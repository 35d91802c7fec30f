import type { Sample } from '../../firmware-bridge/samples.ts';
import { clamp } from '../../models/numeric.ts';
import { HOUR, MINUTE } from '../../models/time.ts';

/** What one sample or poll shows. The losses are shares of what the calibrated twin expects. */
export interface Sign {
  time: number;
  /** The time that it stands for. */
  step: number;
  verdict: string;
  source: Sample['kind'] | 'device';
  reason: string;
  accumulated?: boolean;
  figures?: Figures;
  /** In W. */
  lostPower?: number;
}

export interface Figures {
  voltageLoss: number;
  currentLoss: number;
  /** In Ω: what would explain the lost voltage. */
  resistance: number;
  irradiance: number;
  /** Absent where time, and not the models, chose the verdict. */
  confidence?: number;
}

/** A run of signs, and the time that it spans. */
export interface Run {
  count: number;
  ms: number;
}

export interface Rule {
  open: Run;
  close: Run;
  /** A fault that is back within this time is the same incident. */
  reopenWithin: number;
  /** Strings that show it within this time of each other share an incident: `any` two, or only `all` of them. */
  shared: { by: 'any' | 'all'; within: number } | null;
}

/** One kind of trouble on one string or device, from its first sign on. It is stored as JSON. */
export interface Episode extends Pick<Sign, 'verdict' | 'source' | 'reason'> {
  /** The id of the string or device. */
  subject: string;
  accumulated: boolean;
  started: number;
  lastSeen: number;
  samples: number;
  /** Running means. */
  figures: Figures | null;
  /** In kWh. */
  energyLost: number | null;
  support: Run;
  recovery: Run;
  /** Set once it has lasted. */
  incident: string | null;
  closed: number | null;
  reopenings: number;
}

/** The means follow a fault that grows. */
const LONGEST_MEAN = 50;

/** When something was last sampled, and the time that the sample stood for. */
export interface Pace {
  time: number;
  step: number;
}

const LONGEST_STEP = 65 * MINUTE;

/** Moves on to a new sample. It stands for the time since the last, but a gap or a night proves nothing and costs nothing. */
export function advance(pace: Pace, time: number): number {
  const usual = pace.step > 0 ? Math.min(LONGEST_STEP, Math.max(MINUTE, 2 * pace.step)) : LONGEST_STEP;
  pace.step = pace.time > 0 ? clamp(time - pace.time, 0, usual) : 0;
  pace.time = time;
  return pace.step;
}

export const reaches = (run: Run, needed: Run): boolean => run.count >= needed.count && run.ms >= needed.ms;

export function beginEpisode(subject: string, { time, verdict, source, reason }: Sign): Episode {
  const [support, recovery] = [
    { count: 0, ms: 0 },
    { count: 0, ms: 0 },
  ];
  const history = { started: time, lastSeen: time, samples: 0, figures: null, energyLost: null };
  return {
    subject,
    verdict,
    source,
    reason,
    accumulated: false,
    ...history,
    support,
    recovery,
    incident: null,
    closed: null,
    reopenings: 0,
  };
}

export function extended({ count, ms }: Run, step: number): Run {
  return { count: count + 1, ms: count > 0 ? ms + step : 0 };
}

export function addSign(episode: Episode, sign: Sign): void {
  const { figures, lostPower, step } = sign;
  episode.support = extended(episode.support, step);
  episode.recovery = { count: 0, ms: 0 };
  episode.lastSeen = sign.time;
  episode.samples++;
  if (lostPower !== undefined) episode.energyLost = (episode.energyLost ?? 0) + (lostPower / 1000) * (step / HOUR);
  // A curve says more than a reading, and is not overwritten by one.
  if (sign.source !== episode.source && sign.source !== 'curve') return;
  if (sign.verdict === episode.verdict) episode.reason = sign.reason;
  episode.accumulated ||= sign.accumulated ?? false;
  if (!figures) return;
  const means = episode.figures ?? { ...figures };
  for (const key of Object.keys(figures) as (keyof Figures)[]) {
    const [value, mean = value] = [figures[key], means[key]];
    if (value !== undefined && mean !== undefined)
      means[key] = mean + (value - mean) / Math.min(episode.samples, LONGEST_MEAN);
  }
  episode.figures = means;
}
