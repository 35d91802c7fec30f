import { clamp, sum } from '../numeric.ts';
import { FIT_NAMES, type HourGap, misfitsOf, type StringDay } from '../physics/day-fits.ts';

/** The ten features of a string's day, in order. docs/methods.md defines each. */
export const DAY_FEATURE_NAMES = [
  'size',
  'voltageShare',
  'sharesVoltage',
  'evenness',
  'fullness',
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

/** Lost modules give about this `pull` for each share of the current that they cost. */
const PULL_OF_A_SHORT = -15;

/** Between dirt's share and a short's. */
const UNKNOWN_PULL = 0.3;

export interface DayTraits {
  /** The mean light of the string's clear day, over its peak. */
  fullness: number;
  /** The slope of its current against its mates' on their shared voltage, in logarithms. Null where it is not known. */
  pull: number | null;
}

export function dayFeatures(day: StringDay, { fullness, pull }: DayTraits): Float32Array {
  const { hours, mates, isAgainstMates } = day;
  const voltageLoss = lostShare(hours, ({ voltage }) => voltage);
  const loss = Math.max(LEAST.loss, lostShare(hours), day.currentNoise > 0 ? voltageLoss : 0);
  const losses = hours.map((hour) => lostShare([hour])).sort((a, b) => a - b);
  const misfits = misfitsOf(day);
  return Float32Array.from([
    Math.log(loss),
    // Mates have the same voltage, so there the pull says how much of the loss is one of voltage.
    clamp(
      isAgainstMates
        ? pull === null
          ? UNKNOWN_PULL
          : pull / PULL_OF_A_SHORT / -Math.log(1 - loss)
        : voltageLoss / loss,
      -0.5,
      1.5,
    ),
    isAgainstMates ? 1 : mates > 0 ? 0.4 : 0,
    clamp(losses[Math.floor(losses.length / 5)] / loss, -0.5, 1.2),
    fullness,
    ...FIT_NAMES.map((name) => Math.log(Math.max(LEAST.misfit, misfits[name]))),
  ]);
}
