import { chooseClass } from '../../diagnosis/verdicts/choose-class.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { mean, sum } from '../../models/numeric.ts';
import { Random } from '../../trainer/random.ts';
import { simulateCurves } from '../../trainer/synthetic/simulate.ts';

export interface Outcome {
  confidence: number;
  isRight: boolean;
}

const BINS = 10;

/** The expected calibration error: how far confidence lies from the share that is right, over ten bins of it. */
export function calibrationError(outcomes: Outcome[]): number {
  const gaps = Array.from({ length: BINS }, (_, bin) => {
    const own = outcomes.filter(({ confidence }) => Math.min(BINS - 1, Math.floor(BINS * confidence)) === bin);
    return Math.abs(sum(own.map(({ confidence, isRight }) => confidence - Number(isRight))));
  });
  return sum(gaps) / outcomes.length;
}

export function describeCalibration(outcomes: Outcome[]): string {
  const [confidence, right] = [
    mean(outcomes.map((one) => one.confidence)),
    mean(outcomes.map(({ isRight }) => Number(isRight))),
  ];
  return `${calibrationError(outcomes).toFixed(3)} (mean confidence ${confidence.toFixed(3)}, right ${right.toFixed(3)}, of ${outcomes.length})`;
}

export async function simulatedCurveOutcomes({ models }: Bundle): Promise<Outcome[]> {
  const curves = simulateCurves(5000, new Random(-5));
  const [cnn, mlrf] = [
    await models.cnn.classify(curves.map(({ matrix }) => matrix)),
    await models.mlrfCurve.classify(curves.map(({ features }) => features)),
  ];
  return curves.map(({ label }, row) => {
    const { verdict, confidence } = chooseClass({ cnn: cnn[row], mlrf: mlrf[row] });
    return { confidence, isRight: verdict === label };
  });
}
