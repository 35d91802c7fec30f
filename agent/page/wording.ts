import { isHardwareFault, NORMAL } from '../../models/classes.ts';
import type { Verdict } from '../diagnosis/verdict.ts';
import type { SiteState } from '../web/api.ts';

/** Most urgent first. */
export const TONES = ['fault', 'warning', 'ok', 'idle'] as const;
export type Tone = (typeof TONES)[number];

/** Each tone has a sign as well as a colour. */
export const SIGNS: Record<Tone, string> = { fault: '✕', warning: '!', ok: '✓', idle: '–' };

export function toneOf({ verdict }: Verdict): Tone {
  if (verdict === NORMAL) return 'ok';
  if (verdict === 'not_judged') return 'idle';
  return isHardwareFault(verdict) ? 'fault' : 'warning';
}

export function titleOf({ verdict }: Verdict): string {
  return verdict[0].toUpperCase() + verdict.slice(1).replaceAll('_', ' ');
}

/** A missing value is a dash, never zero. */
export function quantity(value: number | null | undefined, unit: string): string {
  if (value === null || value === undefined) return '–';
  const decimals = { V: 1, A: 2 }[unit] ?? 0;
  const digits = value.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  return `${digits} ${unit}`;
}

/** In the site's time zone, with the date unless it is today. */
export function clockTime(time: string, site: SiteState): string {
  const format = (moment: string, style: Intl.DateTimeFormatOptions): string =>
    new Date(moment).toLocaleString('en-GB', { timeZone: site.timezone, ...style });
  const isToday = format(time, { dateStyle: 'short' }) === format(site.time, { dateStyle: 'short' });
  return format(time, isToday ? { timeStyle: 'medium' } : { dateStyle: 'medium', timeStyle: 'short' });
}

/** A reading speaks for a few polls. A curve speaks for a day, since sweeps are rare and stop at night. */
export function isOld({ kind, time }: Verdict, site: SiteState): boolean {
  const lifeSeconds = kind === 'curve' ? 24 * 3600 : Math.max(60, 3 * site.pollSeconds);
  return Date.parse(site.time) - Date.parse(time) > 1000 * lifeSeconds;
}
