import { clamp, sum } from '../numeric.ts';
import { FIT_NAMES, type HourGap, misfitsOf, type StringDay } from '../physics/day-fits.ts';

/** The ten features of a string's day, in order. docs/methods.md defines each. */
export const DAY_FEATURE_NAMES = [
  'size',
  'voltageShare',
  'sharesVoltage',
  'evenness',
  'plateau',
  ...FIT_NAMES.map((name) => `${name}Misfit` as const),
] as const;

/** The share of the hours' energy that is lost. */
export function lostShare(
  hours: HourGap[],
  gapOf = ({ current, voltage }: HourGap): number => current + voltage,
): number {
  return 1 - sum(hours.map((hour) => hour.light * Math.exp(gapOf(hour)))) / sum(hours.map(({ light }) => light));
}

/** Smaller losses and misfits are all noise. */
const LEAST = { loss: 0.005, misfit: 0.02 };

/** `plateau` is the share of the string's clear day that is near its peak. */
export function dayFeatures(day: StringDay, plateau: number): Float32Array {
  const { hours, mates } = day;
  const voltageLoss = lostShare(hours, ({ voltage }) => voltage);
  const loss = Math.max(LEAST.loss, lostShare(hours), day.currentNoise > 0 ? voltageLoss : 0);
  const losses = hours.map((hour) => lostShare([hour])).sort((a, b) => a - b);
  const misfits = misfitsOf(day);
  return Float32Array.from([
    Math.log(loss),
    clamp(voltageLoss / loss, -0.5, 1.5),
    // 0 on a tracker of its own, 0.5 beside one mate, and near 1 in a combiner box.
    mates / (mates + 1),
    clamp(losses[Math.floor(losses.length / 5)] / loss, -0.5, 1.2),
    plateau,
    ...FIT_NAMES.map((name) => Math.log(Math.max(LEAST.misfit, misfits[name]))),
  ]);
}
