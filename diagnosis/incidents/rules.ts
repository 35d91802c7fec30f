// How long each kind of trouble must last, and stay away.
import { isHardwareFault } from '../../models/classes.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../models/time.ts';
import type { Episode, Rule } from './episode.ts';

/** A subject has one episode at a time in each track. */
export type Track =
  'hardware' | 'other' | 'shading' | 'soiling' | 'snow' | 'sensor_fault' | 'device_offline' | 'device_alarm';

const run = (count: number, ms: number): Rule['open'] => ({ count, ms });
const TOGETHER = { by: 'all', within: 5 * MINUTE } as const;
const WHENEVER = { by: 'any', within: Number.POSITIVE_INFINITY } as const;

const RULES: Record<Track, Rule> = {
  hardware: { open: run(3, MINUTE), close: run(3, 2 * MINUTE), reopenWithin: 15 * MINUTE, shared: TOGETHER },
  other: { open: run(4, 150 * SECOND), close: run(3, 2 * MINUTE), reopenWithin: HOUR, shared: TOGETHER },
  shading: {
    open: run(4, 40 * MINUTE),
    close: run(3, 30 * MINUTE),
    reopenWithin: 2 * DAY,
    shared: { by: 'all', within: HOUR },
  },
  soiling: { open: run(3, 20 * MINUTE), close: run(6, 2 * HOUR), reopenWithin: 3 * DAY, shared: WHENEVER },
  // Longer than the next row's shadow lasts on a winter morning.
  snow: { open: run(6, 150 * MINUTE), close: run(3, 30 * MINUTE), reopenWithin: DAY, shared: WHENEVER },
  sensor_fault: { open: run(3, 15 * MINUTE), close: run(6, HOUR), reopenWithin: 3 * DAY, shared: WHENEVER },
  device_offline: { open: run(3, 2 * MINUTE), close: run(2, 0), reopenWithin: 30 * MINUTE, shared: null },
  device_alarm: { open: run(2, 0), close: run(2, MINUTE), reopenWithin: 30 * MINUTE, shared: null },
};

export function trackOf(verdict: string): Track {
  if (isHardwareFault(verdict)) return 'hardware';
  return Object.hasOwn(RULES, verdict) && verdict !== 'hardware' ? (verdict as Track) : 'other';
}

/** A technician's sweeps may be days apart, so they count by number alone. */
const SWEEPS = { plain: 2, accumulated: 12, shading: 4 };

export function ruleOf(track: Track, { verdict, source, accumulated, reopenings }: Episode): Rule {
  const rule = { ...RULES[track] };
  // A cloud's edge mimics added resistance for longer than it does a short.
  if (verdict === 'degradation') rule.open = run(4, 100 * SECOND);
  if (accumulated) rule.reopenWithin = 3 * DAY;
  if (source === 'curve' && (track === 'hardware' || track === 'other')) {
    rule.open = run(accumulated ? SWEEPS.accumulated : SWEEPS.plain, 0);
    rule.close = run(SWEEPS.plain, 0);
  }
  if (source === 'curve' && track === 'shading') rule.open = run(SWEEPS.shading, rule.open.ms);
  // A fault that keeps coming back must stay away for longer each time.
  const patience = 2 ** Math.min(reopenings, track === 'hardware' ? 6 : 2);
  return {
    ...rule,
    close: run(rule.close.count, rule.close.ms * patience),
    reopenWithin: rule.reopenWithin * (track === 'hardware' ? Math.min(patience, 8) : 1),
  };
}
