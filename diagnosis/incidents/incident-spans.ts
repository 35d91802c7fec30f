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

/** The runs of abnormal samples, from samples in time order. An incident also spans nights and unshaded hours, which its label must not. */
export function abnormalSpans(samples: Iterable<JudgedSample>): SampleSpan[] {
  const spans: SampleSpan[] = [];
  const running = new Map<string, SampleSpan>();
  for (const { string, kind, time, verdict } of samples) {
    const span = running.get(kind + string);
    if (verdict === NORMAL || verdict === NOT_JUDGED) running.delete(kind + string);
    else if (span) span.to = time;
    else running.set(kind + string, spans[spans.push({ string, kind, from: time, to: time }) - 1]);
  }
  return spans.sort((a, b) => b.to - b.from - (a.to - a.from)).slice(0, MOST_SPANS);
}

/** The class that confirming gives, if the verdict is one. */
export function confirmedClass({ verdict, device }: Incident, known: string[]): string | null {
  return device === null && known.includes(verdict) ? verdict : null;
}
