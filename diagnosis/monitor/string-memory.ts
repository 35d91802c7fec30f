import type { Pace } from '../incidents/episode.ts';
import { blankCurveTrend, type CurveTrend } from './curve-trend.ts';
import type { ShadeMap } from './daily-shade.ts';
import { type AirHistory, blankAirHistory } from './infer-conditions.ts';
import { blankReadingTrend, type ReadingTrend } from './reading-trend.ts';

/** What has been learnt of one string. It is stored as JSON. */
export interface StringMemory {
  /** The module and counts that it was learnt for. */
  design: string;
  seen: Record<'reading' | 'curve', Pace>;
  curves: CurveTrend;
  /** A string has one offset from its sensors, and another from its neighbours. */
  readings: Record<'sensors' | 'neighbours', ReadingTrend>;
  air: AirHistory;
  shade: ShadeMap;
  /** When it was last cold enough for snow to lie. */
  coldAt: number;
}

export function blankMemory(design: string): StringMemory {
  return {
    design,
    seen: { reading: { time: 0, step: 0 }, curve: { time: 0, step: 0 } },
    curves: blankCurveTrend(),
    readings: { sensors: blankReadingTrend(), neighbours: blankReadingTrend() },
    air: blankAirHistory(),
    shade: {},
    coldAt: 0,
  };
}
