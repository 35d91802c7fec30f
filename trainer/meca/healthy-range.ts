import { clamp, median } from '../../models/numeric.ts';
import { AXES, type Ratios, SCATTER } from './ratios.ts';

/** Where a site's healthy readings lie. */
export type HealthyRange = Record<keyof Ratios, { low: number; high: number }>;

/** With fewer `normal` labels than this, their spread says little. */
const ENOUGH_NORMAL = 10;
/** How far from its twin a healthy string may sit, with the errors of its datasheet and sensors. */
const TWIN_ERROR: Ratios = { vmp: 0.07, imp: 0.15 };
/** Half the width of the range, in standard deviations. */
const DEVIATIONS = 2.5;
/** The median absolute deviation of a normal distribution, in standard deviations. */
const MEDIAN_DEVIATION = 0.6745;

function amongLabels(axis: keyof Ratios, normal: Ratios[]): HealthyRange['vmp'] {
  const centre = median(normal.map((ratios) => ratios[axis]));
  const deviation = median(normal.map((ratios) => Math.abs(ratios[axis] - centre))) / MEDIAN_DEVIATION;
  const margin = Math.max(SCATTER[axis], DEVIATIONS * deviation);
  return { low: centre - margin, high: centre + margin };
}

/** An aged site sits below its twin, so the range stretches to take in the usual reading. */
function aroundTwin(axis: keyof Ratios, usual: Ratios[]): HealthyRange['vmp'] {
  const centre = usual.length > 0 ? median(usual.map((ratios) => ratios[axis])) : 1;
  const margin = DEVIATIONS * SCATTER[axis];
  return {
    low: Math.min(1 - TWIN_ERROR[axis], centre - margin),
    high: Math.max(1 + TWIN_ERROR[axis], centre + margin),
  };
}

export function healthyRange(normal: Ratios[], unlabelled: Ratios[]): HealthyRange {
  if (normal.length >= ENOUGH_NORMAL) return { vmp: amongLabels('vmp', normal), imp: amongLabels('imp', normal) };
  const usual = unlabelled.filter((ratios) => AXES.every((axis) => Math.abs(ratios[axis] - 1) < 2 * TWIN_ERROR[axis]));
  return { vmp: aroundTwin('vmp', usual), imp: aroundTwin('imp', usual) };
}

/** In units of the scatter, and 0 inside the range. */
export function distanceFrom(range: HealthyRange, ratios: Ratios): number {
  const beyond = (axis: keyof Ratios): number =>
    (ratios[axis] - clamp(ratios[axis], range[axis].low, range[axis].high)) / SCATTER[axis];
  return Math.hypot(beyond('vmp'), beyond('imp'));
}

export function showsLoss(range: HealthyRange, ratios: Ratios): boolean {
  return AXES.some((axis) => ratios[axis] < range[axis].low);
}
