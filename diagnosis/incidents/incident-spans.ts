import { NORMAL } from '../../models/classes.ts';
import { DAY } from '../../models/time.ts';
import { NOT_JUDGED } from '../verdict.ts';
import type { Incident } from './incident.ts';

export interface JudgedSample {
  string: string;
  kind: 'reading' | 'curve';
  time: number;
  verdict: string;
}

/** From and to in milliseconds since 1970, both included. */
export interface SampleSpan extends Pick<JudgedSample, 'string' | 'kind'> {
  from: number;
  to: number;
}

/** More of one incident's samples teach nothing new. */
const LABELLED_TIME = 2 * DAY;
const MOST_SPANS = 200;

export function labelledRange({ started, evidence }: Incident): { from: number; to: number } {
  const to = Date.parse(evidence.lastSeen);
  return { from: Math.max(Date.parse(started), to - LABELLED_TIME), to };
}

const isAbnormal = (verdict: string): boolean => verdict !== NORMAL && verdict !== NOT_JUDGED;

function runsOf(samples: Iterable<JudgedSample>, shows: (verdict: string) => boolean): SampleSpan[] {
  const spans: SampleSpan[] = [];
  const running = new Map<string, SampleSpan>();
  for (const { string, kind, time, verdict } of samples) {
    const span = running.get(kind + string);
    if (!shows(verdict)) running.delete(kind + string);
    else if (span) span.to = time;
    else running.set(kind + string, spans[spans.push({ string, kind, from: time, to: time }) - 1]);
  }
  return spans.sort((a, b) => b.to - b.from - (a.to - a.from)).slice(0, MOST_SPANS);
}

/**
 * The runs of samples that show the incident. It also spans nights and unshaded hours, which its label must not. Where
 * most samples look normal, those with another verdict show something else, such as a shadow. `samples` gives them in
 * time order.
 */
export function abnormalSpans({ verdict: own }: Incident, samples: () => Iterable<JudgedSample>): SampleSpan[] {
  let lead = 0;
  for (const { verdict } of samples()) lead += Number(isAbnormal(verdict)) - Number(verdict === NORMAL);
  return runsOf(samples(), lead >= 0 ? isAbnormal : (verdict) => verdict === own);
}

/** The class that confirming gives, if the verdict is one. */
export function confirmedClass({ verdict, device }: Incident, known: string[]): string | null {
  return device === null && known.includes(verdict) ? verdict : null;
}
