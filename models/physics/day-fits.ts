// How well each kind of fault, put on the twin at its best size, explains the hours of a string's day.
import { clamp, evenlySpaced, sum } from '../numeric.ts';
import { mildConditions } from './gauge.ts';
import { currentAt, type Diode, scaleDiode } from './single-diode.ts';
import type { Expectation, Twin } from './twin.ts';

/** One hour of a string against what it should have given. Gaps are logarithms of ratios, negative for a loss. */
export interface HourGap {
  hour: number;
  /** In suns: what the string should have had. */
  light: number;
  /** From 0 under cloud to 1 in full sun. */
  sunshine: number;
  current: number;
  voltage: number;
}

export interface StringDay {
  twin: Twin;
  hours: HourGap[];
  /** The hour at which the string's clear day is half over. */
  noon: number;
  /** How many other strings share its voltage, and whether the gaps are to those. */
  mates: number;
  isAgainstMates: boolean;
  /** In the gaps' terms: the noise of the current, where it is far above the voltage's. Else 0. */
  currentNoise: number;
}

type Gaps = Pick<HourGap, 'current' | 'voltage'>;

/** The sheet's floor: a string that gives nothing shows this light, in suns. */
const NO_LIGHT = 0.01;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function lowestPoint(of: (value: number) => number, from: number, to: number, steps: number): number {
  let [low, high] = [from, to];
  let [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
  let [atLeft, atRight] = [of(left), of(right)];
  for (let step = 0; step < steps; step++) {
    if (atLeft <= atRight) {
      [high, right, atRight] = [right, left, atLeft];
      left = high - GOLDEN * (high - low);
      atLeft = of(left);
    } else {
      [low, left, atLeft] = [left, right, atRight];
      right = low + GOLDEN * (high - low);
      atRight = of(right);
    }
  }
  return (low + high) / 2;
}

/** The gaps when one of the input's parallel strings is damaged, and the tracker finds the best voltage for all. */
function gapsWith(damage: (branch: Diode) => Diode, healthy: Expectation, day: StringDay): Gaps {
  const { parallel } = day.twin.design;
  const branch = scaleDiode(healthy.diode, 1, 1 / parallel);
  const damaged = damage(branch);
  const others = parallel * (day.mates + 1) - 1;
  const powerAt = (at: number): number => at * (currentAt(damaged, at) + (others && others * currentAt(branch, at)));
  const voltage = lowestPoint((at) => -powerAt(at), 0.3 * healthy.vmp, 1.05 * healthy.vmp, 13);
  const sound = currentAt(branch, voltage);
  const current = Math.max(NO_LIGHT * day.twin.rated.imp, currentAt(damaged, voltage) + (parallel - 1) * sound);
  return day.isAgainstMates
    ? { current: Math.log(current / (parallel * sound)), voltage: 0 }
    : { current: Math.log(current / healthy.imp), voltage: Math.log(voltage / healthy.vmp) };
}

export const FIT_NAMES = ['short', 'resistance', 'dimming', 'open', 'turned'] as const;
export type FitName = (typeof FIT_NAMES)[number];

/** The noise of a voltage gap. A current that is noisier counts for less. */
const VOLTAGE_NOISE = 0.01;
/** The largest share of a string's modules, or of its voltage, that a fit may take. */
const LARGEST_FAULT = 0.65;

/** In radians: the sun's turn about a tracker's axis in an hour, the most that a tracker turns, and the sun's angle at which rows stop following. */
const TRACKER = { turnAnHour: 0.28, mostTurn: 0.95, lowestSun: 1.4, anglesTried: 21 };
/** Of a sunny hour's light, the share that comes from the sky and reaches any plane. */
const SKY_SHARE = 0.13;

/** The gaps of a row that is stuck at an angle, against rows that follow the sun. */
function gapsWhenStuck(angle: number, { hour, sunshine }: HourGap, noon: number): Gaps {
  const sun = clamp(TRACKER.turnAnHour * (hour + 0.5 - noon), -TRACKER.lowestSun, TRACKER.lowestSun);
  const beam = Math.max(0, Math.cos(sun - angle)) / Math.cos(sun - clamp(sun, -TRACKER.mostTurn, TRACKER.mostTurn));
  return { current: Math.log(1 - sunshine * (1 - SKY_SHARE) * (1 - beam)), voltage: 0 };
}

/** What each fit leaves unexplained, as a share of the gaps: 0 for a perfect fit, 1 for none. */
export function misfitsOf(day: StringDay): Record<FitName, number> {
  const { twin, hours } = day;
  const healthy = hours.map(({ light }) => twin.expect(mildConditions(light)));
  const currentWeight = 1 / (1 + (day.currentNoise / VOLTAGE_NOISE) ** 2);
  const errorOf = (predict: (at: number) => Gaps): number =>
    sum(
      hours.map(({ light, current, voltage }, at) => {
        const fit = predict(at);
        // Ratios, not logarithms, so that an hour with no current does not outweigh the day.
        const [inCurrent, inVoltage] = [Math.exp(current) - Math.exp(fit.current), voltage - fit.voltage];
        return light * (currentWeight * inCurrent ** 2 + inVoltage ** 2);
      }),
    );
  const leastError = (predict: (size: number, at: number) => Gaps): number => {
    const errorAt = (size: number): number => errorOf((at) => predict(size, at));
    return errorAt(lowestPoint(errorAt, 0, LARGEST_FAULT, 11));
  };
  const { parallel } = twin.design;
  const ohms = (twin.rated.vmp / twin.rated.imp) * parallel;
  const withOhms = (diode: Diode, size: number): Diode => ({
    ...diode,
    seriesResistance: diode.seriesResistance + size * ohms,
  });
  const evenly = (kept: number): number => errorOf(() => ({ current: Math.log(kept), voltage: 0 }));
  const whole = evenly(1);
  const angles = evenlySpaced(-TRACKER.mostTurn, TRACKER.mostTurn, TRACKER.anglesTried);
  const errors: Record<FitName, number> = {
    short: leastError((size, at) => gapsWith((diode) => scaleDiode(diode, 1 - size, 1), healthy[at], day)),
    resistance: leastError((size, at) => gapsWith((diode) => withOhms(diode, size), healthy[at], day)),
    dimming: evenly(lowestPoint(evenly, NO_LIGHT, 1, 16)),
    open: Math.min(...Array.from({ length: parallel }, (_, open) => evenly(1 - open / parallel))),
    turned: Math.min(...angles.map((angle) => errorOf((at) => gapsWhenStuck(angle, hours[at], day.noon)))),
  };
  const shareOf = (name: FitName): number => (whole > 0 ? Math.min(1, Math.sqrt(errors[name] / whole)) : 1);
  return Object.fromEntries(FIT_NAMES.map((name) => [name, shareOf(name)])) as Record<FitName, number>;
}
