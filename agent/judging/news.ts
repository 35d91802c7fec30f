// Which changes of an incident are worth telling anyone.
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import { SEVERITIES } from '../../diagnosis/severity.ts';
import { DAY } from '../../models/time.ts';
import type { Told } from '../store/case-files.ts';

export type NewsEvent = 'opened' | 'updated' | 'closed';

/** Yesterday's file may come in this evening. */
const RECENT = 2 * DAY;

export interface Horizon {
  now: number;
  /** The time of the newest data that had been judged before. */
  judgedUpTo: number | null;
}

function isNews({ closed, evidence, withdrawn }: Incident, told: Told | null, { now, judgedUpTo }: Horizon): boolean {
  if (withdrawn || (told && closed !== null)) return false;
  const isRecent = (time: string): boolean => Math.abs(now - Date.parse(time)) <= RECENT;
  if (isRecent(evidence.lastSeen)) return true;
  if (closed !== null) return false;
  // Whoever has just heard that it closed must hear that it has not.
  if (told?.closed && isRecent(told.closed)) return true;
  return judgedUpTo === null || Date.parse(evidence.lastSeen) > judgedUpTo;
}

/** What to tell of an incident as it now is, in order. */
export function eventsOf(incident: Incident, told: Told | null, horizon: Horizon): NewsEvent[] {
  const { closed, severity, strings } = incident;
  if (told?.closed !== null) return isNews(incident, told, horizon) ? (closed ? ['opened', 'closed'] : ['opened']) : [];
  if (closed) return ['closed'];
  const hasRisen = SEVERITIES.indexOf(severity) < SEVERITIES.indexOf(told.severity);
  return hasRisen || strings.some((id) => !told.strings.includes(id)) ? ['updated'] : [];
}
