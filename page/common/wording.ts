import type { SiteState } from '../../api/schemas/box.ts';
import type { Incident } from '../../api/schemas/incident.ts';
import type { Verdict } from '../../api/schemas/verdict.ts';

/** Faults that someone must drive out to repair. */
const HARDWARE_FAULTS = ['open_circuit', 'short_circuit', 'degradation'];

/** Most urgent first. */
export const TONES = ['fault', 'warning', 'ok', 'idle'] as const;
export type Tone = (typeof TONES)[number];

/** Each tone has a sign as well as a colour. */
export const SIGNS: Record<Tone, string> = { fault: '✕', warning: '!', ok: '✓', idle: '–' };

export function toneOf({ verdict }: Pick<Verdict, 'verdict'>): Tone {
  if (verdict === 'normal') return 'ok';
  if (verdict === 'not_judged') return 'idle';
  return HARDWARE_FAULTS.includes(verdict) ? 'fault' : 'warning';
}

export function incidentTone({ closed, severity }: Incident): Tone {
  return closed ? 'idle' : severity === 'minor' ? 'warning' : 'fault';
}

export const titleOf = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');

export function subjectOf({ string, strings, device }: Incident): string {
  return string ?? device ?? (strings.length > 3 ? `${strings.length} strings` : strings.join(', '));
}

const DECIMALS: Record<string, number> = { V: 1, A: 2, kWh: 2, Ω: 1 };

/** A missing value is a dash, never zero. */
export function quantity(value: number | null | undefined, unit: string, decimals = DECIMALS[unit] ?? 0): string {
  if (value === null || value === undefined) return '–';
  const digits = value.toLocaleString('en', {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    signDisplay: 'negative',
  });
  return `${digits}\u00a0${unit}`.trim();
}

export const share = (value: number | null | undefined): string =>
  quantity(typeof value === 'number' ? 100 * value : null, '%');

export function costOf({ energyLost, moneyLost, currency }: Incident): string | null {
  if (energyLost === null) return null;
  return quantity(energyLost, 'kWh') + (moneyLost === null ? '' : ` · ${quantity(moneyLost, currency ?? '', 2)}`);
}

/** At which hours it shows and how often it has come, where that is more than all day and once. */
export function patternOf({ hours, occurrences = 1 }: Incident): string | null {
  const parts = [hours && `from ${hours.from} to ${hours.to}`, occurrences > 1 && `${occurrences} times`].filter(
    Boolean,
  );
  return parts.length > 0 ? `Seen ${parts.join(', ')}` : null;
}

/** Whether `reason` gives the start, the hours, the count and the cost. That of the first release does not. */
export const reasonTellsAll = ({ occurrences }: Incident): boolean => occurrences !== undefined;

export type Clock = Pick<SiteState, 'timezone' | 'time'>;

/** In the site's time zone, with the date unless it is today. */
export function clockTime(time: string | number, { timezone, time: now }: Clock): string {
  const format = (moment: string | number, style: Intl.DateTimeFormatOptions): string =>
    new Date(moment).toLocaleString('en-GB', { timeZone: timezone, ...style });
  const isToday = format(time, { dateStyle: 'short' }) === format(now, { dateStyle: 'short' });
  return format(time, isToday ? { timeStyle: 'medium' } : { dateStyle: 'medium', timeStyle: 'short' });
}

/** A reading speaks for a few polls. A curve speaks for a day, since sweeps are rare and stop at night. */
export function isOld({ kind, time }: Verdict, site: SiteState): boolean {
  const lifeSeconds = kind === 'curve' ? 24 * 3600 : Math.max(60, 3 * site.pollSeconds);
  return Date.parse(site.time) - Date.parse(time) > 1000 * lifeSeconds;
}
