import type { Curve } from '../samples.ts';
import { BadRow } from './file-error.ts';
import type { ReadOptions } from './read-options.ts';
import { CURRENT, findUnit } from './units.ts';

/** No light gives this many times a string's rated Isc. Milliamps read as amps do, from 2 % of full sun. */
const IMPOSSIBLE_CURRENT = 20;

/** The unit to read currents in: `--current-unit mA` corrects a file that says A, or nothing. */
export function currentUnitOf(written: string, { currentUnit }: ReadOptions): string {
  return currentUnit && isAmps(written) ? currentUnit : written;
}

export function isAmps(unit: string): boolean {
  return unit === '' || findUnit(CURRENT, unit)?.symbol === 'A';
}

/** Holds a tracer's curve against the string's rating, and marks a sweep that failed. */
export function checkSweep(curve: Curve, { ratedCurrents, currentUnit }: ReadOptions): Curve {
  // A tracer with a loose lead records the same as one on an open string.
  if (!curve.points.some(({ voltage, current }) => voltage > 0 && current > 0)) {
    const doubt = curve.points.some(({ voltage, current }) => voltage * current < 0)
      ? 'no point has both a positive voltage and a positive current. Check the polarity of the leads'
      : 'the tracer measured no power. Check its leads, then the fuse and connectors, and sweep again';
    return { ...curve, points: [], doubt: curve.doubt ?? doubt };
  }
  const rated = ratedCurrents?.get(curve.string);
  if (rated === undefined || currentUnit) return curve;
  // One such point is an overflow marker, and says nothing about the unit.
  const excessive = curve.points.filter(({ current }) => current > IMPOSSIBLE_CURRENT * rated);
  if (excessive.length <= 2) return curve;
  const facts = `it has currents such as ${excessive[0].current} A, and string ${curve.string} is rated ${Number(rated.toPrecision(3))} A`;
  throw new BadRow(`${facts}. If they are milliamps, give --current-unit mA; if not, check the site file.`);
}
