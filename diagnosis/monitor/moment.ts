// What the strings of one group show together: a power limit, or a temperature that is wrong for them all.

import type { Reading } from '../../firmware-bridge/samples.ts';
import { median, quantile } from '../../models/numeric.ts';
import { HEATING } from '../../models/physics/implied-conditions.ts';
import { voltageAt } from '../../models/physics/single-diode.ts';
import type { Expectation } from '../../models/physics/twin.ts';
import type { IvPoint } from '../../models/plant.ts';
import { percent } from '../units.ts';
import { type Conclusion, notJudged } from '../verdict.ts';
import type { Company, Residuals } from './reading-trend.ts';

/** One string's reading against its calibrated twin. */
export interface Standing {
  residuals: Residuals;
  offsets: Residuals;
  /** As shares. A gain is negative. */
  losses: Residuals;
  /** It is a healthy string held above its best voltage, or looks like one. */
  isHeldBack: boolean;
}

export function standingOf({ voltage, current }: IvPoint, expected: Expectation, offsets: Residuals): Standing {
  const residuals = { voltage: voltage / expected.vmp - 1, current: current / expected.imp - 1 };
  const losses = { voltage: offsets.voltage - residuals.voltage, current: offsets.current - residuals.current };
  // The cables' share of the offset goes with the current.
  const healthy =
    losses.current > 0.03
      ? voltageAt(expected.diode, current / (1 + offsets.current)) * (1 + offsets.voltage * (1 + residuals.current))
      : 0;
  return { residuals, offsets, losses, isHeldBack: losses.voltage < -0.025 && Math.abs(voltage / healthy - 1) < 0.05 };
}

export interface GroupView {
  count: number;
  heldBack: number;
  /** How many give power. */
  working: number;
  company: Company | null;
  /** The loss of voltage that most share at full current, and that next to none escapes. */
  sharedLoss: number | null;
}

/** A probe that reads the air is up to 40 K too cool, which explains no more than this. */
const PROBE_LOSS = { least: 0.04, most: 0.16, spread: 0.04 };

export function viewOf(standings: Standing[]): GroupView {
  const tracking = standings.filter(({ losses, isHeldBack }) => !isHeldBack && Math.abs(losses.current) < 0.15);
  const losses = tracking.map(({ losses }) => losses.voltage);
  const loss = losses.length > 0 ? median(losses) : 0;
  const least = losses.length > 0 ? quantile(losses, losses.length > 3 ? 0.1 : 0) : 0;
  const alike = losses.filter((one) => Math.abs(one - loss) < PROBE_LOSS.spread).length;
  const isShared =
    alike >= Math.max(2, losses.length / 2) &&
    loss < PROBE_LOSS.most &&
    least > Math.max(PROBE_LOSS.least, (losses.length > 3 ? 0.6 : 0.75) * loss);
  return {
    count: standings.length,
    heldBack: standings.filter(({ isHeldBack }) => isHeldBack).length,
    working: standings.filter(({ residuals }) => residuals.current > -0.9).length,
    company:
      losses.length >= 3
        ? { voltageOffset: median(tracking.map(({ offsets }) => offsets.voltage)), voltageLoss: loss }
        : null,
    sharedLoss: isShared ? loss : null,
  };
}

/** Shade too can hold one string above its best voltage, but a limit holds several, or holds the power still. */
export function gateLimit(
  { isHeldBack }: Standing,
  { count, heldBack }: GroupView,
  isAtCeiling: boolean,
): Conclusion | null {
  if (!isHeldBack || (heldBack < Math.min(2, count) && !isAtCeiling)) return null;
  return notJudged(
    'curtailed',
    'the string is held above its best voltage, by an inverter at its limit or by a thin shadow',
  );
}

const CHECK_PROBE = 'Check that the temperature probe is still on its module';

/** For a reading that seems to have lost voltage. */
export function gateProbe(
  { losses }: Standing,
  { sharedLoss }: GroupView,
  { irradiance, moduleTemp, ambientTemp }: Reading,
): Conclusion | null {
  if (irradiance === null || moduleTemp === null || losses.voltage < PROBE_LOSS.least) return null;
  if (sharedLoss !== null && losses.voltage < sharedLoss + PROBE_LOSS.spread) {
    return notJudged(
      'sensor_fault',
      `every string is about ${percent(sharedLoss)} below its expected voltage. ${CHECK_PROBE}`,
    );
  }
  const isAsAir = ambientTemp !== null && irradiance > 500 && moduleTemp - ambientTemp < 0.2 * HEATING * irradiance;
  if (!isAsAir || losses.voltage > PROBE_LOSS.most) return null;
  return notJudged('sensor_fault', `the module reads no warmer than the air, in full sun. ${CHECK_PROBE}`);
}
