import type { LabelledIncident, SiteState, StringState } from '../../api/schemas/box.ts';
import type { Verdict } from '../../api/schemas/verdict.ts';
import { incidentTone, isOld, TONES, type Tone, titleOf, toneOf } from '../common/wording.ts';

/** The live state that every screen is given. */
export interface SiteView {
  site: SiteState;
  strings: StringState[];
  incidents: LabelledIncident[];
}

/** Of a string's latest reading and curve, the more urgent. An old one counts only where there is no fresh one. */
export function leadingVerdict({ reading, curve }: StringState, site: SiteState): Verdict | undefined {
  const rank = (verdict: Verdict): number => TONES.indexOf(toneOf(verdict)) + (isOld(verdict, site) ? TONES.length : 0);
  return [reading, curve].filter((verdict) => verdict !== null).sort((a, b) => rank(a) - rank(b))[0];
}

/** The most urgent one that costs the string power. A silent device or a wrong sensor need not. */
export function openIncidentOn(id: string, incidents: LabelledIncident[]): LabelledIncident | undefined {
  return incidents
    .filter(({ device, verdict }) => (device ? verdict === 'outage' : verdict !== 'sensor_fault'))
    .filter(({ closed, strings }) => !closed && strings.includes(id))
    .sort((a, b) => TONES.indexOf(incidentTone(a)) - TONES.indexOf(incidentTone(b)))[0];
}

/** An open incident stands through the night. An old "normal" says nothing of the string now. */
export function stringBadge(string: StringState, { site, incidents }: SiteView): { tone: Tone; text: string } {
  const verdict = leadingVerdict(string, site);
  const isStale = verdict !== undefined && isOld(verdict, site);
  const own = verdict ? toneOf(verdict) : 'idle';
  const tone = isStale && own === 'ok' ? 'idle' : own;
  const incident = openIncidentOn(string.id, incidents);
  if (incident && TONES.indexOf(incidentTone(incident)) <= TONES.indexOf(tone))
    return { tone: incidentTone(incident), text: titleOf(incident.label ?? incident.verdict) };
  if (!verdict) return { tone, text: 'No data yet' };
  const text = titleOf(verdict.cause ?? verdict.verdict);
  return { tone, text: isStale ? `Last seen: ${text.toLowerCase()}` : text };
}
