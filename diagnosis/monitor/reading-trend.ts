// Finds in days of readings what is too small for one: a small loss of voltage, dirt, and a sensor that reads low.
import type { Conditions } from '../../models/plant.ts';
import { MINUTE } from '../../models/time.ts';
import {
  blankCalibration,
  type Calibration,
  type CalibrationLimits,
  doubtAt,
  isCalibrated,
  learn,
  offsetAt,
  USUAL_VOLTAGE,
} from './calibration.ts';
import { addLoss, blankDrift, type Drift } from './drift.ts';

/** Voltage and current over the twin's, less 1. */
export interface Residuals {
  voltage: number;
  current: number;
}
type Quantity = keyof Residuals;

/** Sums over the readings of half an hour, so that the poll rate does not set the pace. */
interface Tally extends Conditions {
  count: number;
  normal: number;
  residual: number;
  loss: number;
}

interface Channel {
  calibration: Calibration;
  tally: Tally;
  drift: Drift;
  /** A running mean of the last few readings' losses. It ends a verdict within minutes of the repair. */
  recentLoss: number;
}

export interface ReadingTrend extends Record<Quantity, Channel> {
  slot: number;
  /** Of more current than the sensor allows. */
  excess: Drift;
}

const SLOT = 30 * MINUTE;
/** In W/m². */
const BRIGHT = 400;
const LIMITS: Record<Quantity, CalibrationLimits> = {
  voltage: { lowest: -0.055, highest: 0.05, prior: [0.03, 0.01, 0.01] },
  current: { lowest: -0.08, highest: 0.15, prior: [0.06, 0.01, 0.03] },
};
/** Neighbours take the sensors' errors out of the voltage. The current's is what a sensor may drift in a year. */
const ALLOWANCES = { voltageAlone: 0.035, voltageAmongOthers: 0.025, current: 0.07, excess: 0.08 };
/** In half hours of twice the allowance: more than one day's shade can fill. */
const THRESHOLD = 14;
/** Like strings of one site differ in voltage by less than this. */
const LIKE_STRINGS = 0.015;

const blankTally = (): Tally => ({ count: 0, normal: 0, residual: 0, loss: 0, irradiance: 0, moduleTemp: 0 });

export function blankReadingTrend(): ReadingTrend {
  const blank = (quantity: Quantity): Channel => ({
    calibration: blankCalibration(LIMITS[quantity]),
    tally: blankTally(),
    drift: blankDrift(),
    recentLoss: 0,
  });
  return { slot: 0, voltage: blank('voltage'), current: blank('current'), excess: blankDrift() };
}

export const UNCALIBRATED: Residuals = { voltage: USUAL_VOLTAGE - 1, current: 0 };

/** The healthy residuals in these conditions, once they are known. */
export function readingOffsets({ voltage, current }: ReadingTrend, conditions: Conditions): Residuals | null {
  if (!isCalibrated(voltage.calibration)) return null;
  return {
    voltage: offsetAt(voltage.calibration, LIMITS.voltage, conditions),
    current: isCalibrated(current.calibration) ? offsetAt(current.calibration, LIMITS.current, conditions) : 0,
  };
}

/** The medians of three or more like strings that work at this moment. */
export interface Company {
  voltageOffset: number;
  voltageLoss: number;
}

export interface TrendReading {
  time: number;
  conditions: Conditions;
  residuals: Residuals;
  offsets: Residuals;
  isNormal: boolean;
  company: Company | null;
}

function closeSlot(trend: ReadingTrend, quantity: Quantity, allowance: number): void {
  const { calibration, drift, tally } = trend[quantity];
  const { count } = tally;
  if (count === 0) return;
  trend[quantity].tally = blankTally();
  const conditions = { irradiance: tally.irradiance / count, moduleTemp: tally.moduleTemp / count };
  const loss = tally.loss / count;
  // Current is bounded closely enough to be followed before it is calibrated: dirt may be there from the start.
  if (isCalibrated(calibration) || quantity === 'current') {
    const doubt = isCalibrated(calibration) ? 2 * doubtAt(calibration, conditions) : 0.06;
    addLoss(drift, loss, allowance + doubt, THRESHOLD, 1);
    if (drift.isAlarmed && loss < 0.25 * drift.loss) drift.sum -= THRESHOLD / 4;
    if (quantity === 'current') addLoss(trend.excess, -loss, ALLOWANCES.excess + doubt, THRESHOLD / 2, 1);
  }
  const isQuiet = drift.sum < 2 && (!isCalibrated(calibration) || Math.abs(loss) < allowance);
  if (isQuiet && tally.normal >= 0.8 * count) learn(calibration, conditions, tally.residual / count);
}

/** Takes in a judged reading, and gives the steady losses that stand and that it still shows. */
export function followReading(trend: ReadingTrend, reading: TrendReading): Residuals {
  const { time, conditions, residuals, offsets, isNormal, company } = reading;
  if (trend.slot !== Math.floor(time / SLOT)) {
    trend.slot = Math.floor(time / SLOT);
    closeSlot(trend, 'voltage', company ? ALLOWANCES.voltageAmongOthers : ALLOWANCES.voltageAlone);
    closeSlot(trend, 'current', ALLOWANCES.current);
  }
  const healthyVoltage = company ? Math.max(offsets.voltage, company.voltageOffset - LIKE_STRINGS) : offsets.voltage;
  const losses = {
    voltage: healthyVoltage - residuals.voltage - Math.max(0, company?.voltageLoss ?? 0),
    current: offsets.current - residuals.current,
  };
  // Shade and a power limit move both. Each is followed only while the other is in its place.
  const isTelling = {
    voltage: Math.abs(losses.current) < 0.15 && (losses.voltage > -0.03 || losses.current < 0.04),
    current: losses.voltage > -0.03 && losses.voltage < 0.06,
  };
  const standing = { voltage: 0, current: 0 };
  for (const quantity of ['voltage', 'current'] as const) {
    const channel = trend[quantity];
    const { tally, drift } = channel;
    if (!isTelling[quantity]) continue;
    if (conditions.irradiance >= BRIGHT) {
      channel.recentLoss += 0.2 * (losses[quantity] - channel.recentLoss);
      tally.count++;
      tally.normal += Number(isNormal);
      tally.residual += residuals[quantity];
      tally.loss += losses[quantity];
      tally.irradiance += conditions.irradiance;
      tally.moduleTemp += conditions.moduleTemp;
    }
    if (drift.isAlarmed && channel.recentLoss > 0.4 * drift.loss) standing[quantity] = Math.max(0, drift.loss);
  }
  return standing;
}
