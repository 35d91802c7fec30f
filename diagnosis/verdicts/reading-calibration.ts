// Learns how far a healthy string's readings lie from its twin.
import type { Expectation } from '../../models/physics/twin.ts';
import type { Conditions, IvPoint } from '../../models/plant.ts';
import { GATE } from '../gate/limits.ts';
import { blankCalibration, type Calibration, doubtAt, isCalibrated, learn, offsetAt } from './calibration.ts';
import { VERDICT } from './limits.ts';

const QUANTITIES = ['voltage', 'current'] as const;
type Quantity = (typeof QUANTITIES)[number];

/** Sums over the readings of one period. A residual is the measured value over the twin's, less 1. */
interface Tally extends Conditions {
  count: number;
  normal: number;
  residual: number;
}

export interface ReadingCalibration extends Record<Quantity, { calibration: Calibration; tally: Tally }> {
  /** The period that the tallies are of, counted from 1970. */
  slot: number;
}

const { learning, calibration: limits } = VERDICT;
const blankTally = (): Tally => ({ count: 0, normal: 0, residual: 0, irradiance: 0, moduleTemp: 0 });

/** Takes over what `known` has learnt, and nothing else that an earlier release kept beside it. */
export function readingCalibrationFrom(known?: ReadingCalibration): ReadingCalibration {
  const [voltage, current] = QUANTITIES.map((quantity) => ({
    calibration: known?.[quantity].calibration ?? blankCalibration(limits[quantity]),
    tally: known?.[quantity].tally ?? blankTally(),
  }));
  return { slot: known?.slot ?? 0, voltage, current };
}

/** The healthy residuals in these conditions, once they are known. */
export function readingOffsets(
  { voltage, current }: ReadingCalibration,
  conditions: Conditions,
): Record<Quantity, number> | null {
  if (!isCalibrated(voltage.calibration)) return null;
  return {
    voltage: offsetAt(voltage.calibration, limits.voltage, conditions),
    current: isCalibrated(current.calibration) ? offsetAt(current.calibration, limits.current, conditions) : 0,
  };
}

function closePeriod(learnt: ReadingCalibration, quantity: Quantity): void {
  const { calibration, tally } = learnt[quantity];
  const { count } = tally;
  if (count === 0) return;
  learnt[quantity].tally = blankTally();
  const conditions = { irradiance: tally.irradiance / count, moduleTemp: tally.moduleTemp / count };
  const residual = tally.residual / count;
  const surprise = Math.abs(residual - offsetAt(calibration, limits[quantity], conditions));
  const isUsual =
    !isCalibrated(calibration) || surprise < learning.furthest[quantity] + doubtAt(calibration, conditions);
  if (isUsual && tally.normal >= learning.normal * count) learn(calibration, conditions, residual);
}

/** Takes in a judged reading. Periods may come in any order. */
export function learnReading(
  learnt: ReadingCalibration,
  time: number,
  point: IvPoint,
  { vmp, imp, conditions }: Expectation,
  isNormal: boolean,
): void {
  const slot = Math.floor(time / learning.period);
  if (learnt.slot !== slot) for (const quantity of QUANTITIES) closePeriod(learnt, quantity);
  learnt.slot = slot;
  const residuals = { voltage: point.voltage / vmp - 1, current: point.current / imp - 1 };
  if (conditions.irradiance < learning.bright || Math.abs(residuals.current) >= GATE.tracking) return;
  for (const quantity of QUANTITIES) {
    const { tally } = learnt[quantity];
    tally.count++;
    tally.normal += Number(isNormal);
    tally.residual += residuals[quantity];
    tally.irradiance += conditions.irradiance;
    tally.moduleTemp += conditions.moduleTemp;
  }
}
