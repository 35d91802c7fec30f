// The thresholds that turn findings into incidents.
import { DAY, HOUR, MINUTE } from '../../models/time.ts';
import type { Finding } from '../findings/finding.ts';

type BySource = Record<Finding['source'], number>;

/** How exactly each source knows when something began or ceased. */
export const TIMING: BySource = {
  reading: 5 * MINUTE,
  curve: 5 * MINUTE,
  device: 5 * MINUTE,
  // Inverters start at their own times.
  stop: 2 * HOUR,
  day: DAY,
  sensor: DAY,
};

export const SAME_FAULT = {
  /** Two sources that name one string's loss differently within this time have seen one fault. Days take this long. */
  startsWithin: 4 * DAY,
};

export const OUTGROWS = {
  /** A loss of more than this many times a minor one's size is a new trouble. Two sources differ by less. */
  timesLoss: 2,
};

export const TOGETHER = {
  /** Dirt, snow and a sensor's drift reach each string's threshold on its own day. */
  slowStarts: 30 * DAY,
  /** Strings whose stops end further apart than this have separate causes after all. */
  endsWithin: 2 * DAY,
};

export const REPEATS = {
  /** A fault that is back within this time is the same incident. */
  within: {
    reading: 15 * MINUTE,
    curve: 15 * MINUTE,
    device: 30 * MINUTE,
    stop: 3 * DAY,
    day: 5 * DAY,
    sensor: 14 * DAY,
  },
  /** After so many returns, it is a fault that comes and goes, and may rest this long. */
  habit: { occurrences: 3, within: 14 * DAY },
  /** A shadow and snow return with their season, and dirt on a whole plant with each dry spell. */
  seasonal: 370 * DAY,
} satisfies { within: BySource; habit: object; seasonal: number };
