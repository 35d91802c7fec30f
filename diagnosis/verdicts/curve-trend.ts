// Finds in many sweeps what is too small for one: a lost bypass diode group, or a connector that begins to resist.
import { NORMAL } from '../../models/classes.ts';
import type { CleanCurve } from '../../models/inputs/clean-curve.ts';
import { interpolate, mean } from '../../models/numeric.ts';
import { voltageAt } from '../../models/physics/single-diode.ts';
import type { Expectation, Twin } from '../../models/physics/twin.ts';
import { bypassDiodesOf, STC } from '../../models/plant.ts';
import { blankCalibration, type Calibration, doubtAt, isCalibrated, learn, offsetAt } from './calibration.ts';
import { addLoss, blankDrift, type Drift } from './drift.ts';
import { VERDICT } from './limits.ts';

/** `voc` is Voc over the twin's, less 1. `lean` is the voltage gained under load, as a share of Vmp at STC's current. */
const MEASURES = ['voc', 'lean'] as const;
type Measure = (typeof MEASURES)[number];
export type CurveTrend = Record<Measure, { calibration: Calibration; drift: Drift }>;

const LIMITS = VERDICT.calibration;
/** Shares of Isc on the steep side of the curve, which neither the knee nor a small shadow reaches. */
const LEAN_CURRENTS = [0.4, 0.5, 0.6, 0.7];

export function blankCurveTrend(): CurveTrend {
  const blank = (measure: Measure): CurveTrend[Measure] => ({
    calibration: blankCalibration(LIMITS[measure]),
    drift: blankDrift(),
  });
  return { voc: blank('voc'), lean: blank('lean') };
}

/** The twin in the light that the curve's own current shows, which leaves the irradiance sensor's error out. */
export function litAsCurve(curve: CleanCurve, expected: Expectation, twin: Twin): Expectation {
  const { irradiance, moduleTemp } = expected.conditions;
  return twin.expect({ irradiance: (irradiance * curve.isc) / expected.isc, moduleTemp });
}

export function measureCurve(curve: CleanCurve, lit: Expectation, twin: Twin): Record<Measure, number> {
  const rising = curve.points.toReversed();
  const [currents, voltages] = [rising.map(({ current }) => current), rising.map(({ voltage }) => voltage)];
  const scale = curve.voc / lit.voc;
  const ohms = LEAN_CURRENTS.map((share) => {
    const current = share * curve.isc;
    return (interpolate(currents, voltages, current) - scale * voltageAt(lit.diode, current)) / current;
  });
  return { voc: scale - 1, lean: (mean(ohms) * twin.rated.imp) / twin.rated.vmp };
}

/** Half of the smallest fault. A short takes a whole diode group, so a short string needs no fine threshold. */
function allowanceOf(measure: Measure, { design }: Twin): number {
  return measure === 'lean' ? 0.015 : Math.max(0.0085, 0.5 / (design.series * bypassDiodesOf(design.module)));
}

/** The healthy offset of each measure, once it is known. */
export function curveOffsets(trend: CurveTrend, { conditions }: Expectation): Record<Measure, number> | null {
  if (!isCalibrated(trend.voc.calibration)) return null;
  const [voc, lean] = MEASURES.map((measure) => offsetAt(trend[measure].calibration, LIMITS[measure], conditions));
  return { voc, lean };
}

/** Takes in a sweep, and gives the steady losses that stand, or null. A plain fault needs no sum, and adds to none. */
export function followCurve(
  trend: CurveTrend,
  verdict: string,
  curve: CleanCurve,
  lit: Expectation,
  twin: Twin,
): Record<Measure, number> | null {
  const { conditions } = lit;
  const values = measureCurve(curve, lit, twin);
  const isSmall = (measure: Measure): boolean => values[measure] > LIMITS[measure].lowest - VERDICT.trend.plain;
  if (
    conditions.irradiance >= VERDICT.trend.bright &&
    (verdict === NORMAL || (verdict !== 'shading' && MEASURES.every(isSmall)))
  ) {
    for (const measure of MEASURES) {
      const { calibration, drift } = trend[measure];
      if (!isCalibrated(calibration)) continue;
      const allowance = allowanceOf(measure, twin) + 2 * doubtAt(calibration, conditions);
      // Noise alone reaches a threshold of h allowances about once in exp(2 h (allowance / deviation)²) sweeps.
      const threshold = Math.max(3.5, (5 * calibration.variance) / allowance ** 2);
      addLoss(drift, offsetAt(calibration, LIMITS[measure], conditions) - values[measure], allowance, threshold, 1.5);
    }
    if (verdict === NORMAL && MEASURES.every((measure) => trend[measure].drift.sum < 2)) {
      for (const measure of MEASURES) learn(trend[measure].calibration, conditions, values[measure]);
    }
  }
  const [voc, lean] = MEASURES.map((measure) =>
    trend[measure].drift.isAlarmed ? Math.max(0, trend[measure].drift.loss) : 0,
  );
  return voc + lean > 0 ? { voc, lean } : null;
}

/** The twin's curve at STC with the averaged losses on it, magnified for the models to name. */
export function magnifiedCurve(
  { voc, lean }: Record<Measure, number>,
  twin: Twin,
): { voltage: number; current: number }[] {
  const gain = VERDICT.trend.magnified / Math.max(voc, lean);
  const { diode, isc, vmp, imp } = twin.expect(STC);
  return Array.from({ length: 101 }, (_, step) => {
    const current = isc * (1 - (step / 100) ** 3);
    return { current, voltage: (1 - gain * voc) * voltageAt(diode, current) - (gain * lean * vmp * current) / imp };
  });
}
