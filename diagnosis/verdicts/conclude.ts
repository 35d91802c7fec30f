import { NORMAL, UNKNOWN } from '../../models/classes.ts';
import type { CleanCurve } from '../../models/inputs/clean-curve.ts';
import type { Expectation } from '../../models/physics/twin.ts';
import { fillFactor, type StringDesign } from '../../models/plant.ts';
import { type Conclusion, notJudged, type Verdict } from '../verdict.ts';
import type { Assessment } from './assess.ts';
import { type Choice, chooseClass } from './choose-class.ts';
import { caveatOf, curveReason, readingReason } from './reasons.ts';

/** Below this share of the expected power, something is lost. */
const LOSS = 0.93;
/** Of the expected Vmp. No error of a datasheet or a probe reaches it. */
const HIGHEST_HEALTHY = 1.17;
/** The models are less sure than this of almost no curve like those that they were trained on. */
const LEAST_CURVE_CONFIDENCE = 0.4;

/** A network answers whatever it is shown, so its class must have the mark of that class on the curve. */
function isUnfamiliarCurve({ verdict, confidence }: Choice, curve: CleanCurve, expected: Expectation): boolean {
  const [voltage, fill] = [
    Math.min(curve.voc / expected.voc, curve.vmp / expected.vmp),
    fillFactor(curve) / fillFactor(expected),
  ];
  if (verdict === NORMAL) return fill < 0.8 || voltage < 0.8;
  if (verdict === 'short_circuit' && voltage > 0.99) return true;
  if (verdict === 'degradation' && fill > 0.99) return true;
  return confidence < LEAST_CURVE_CONFIDENCE;
}

/** The models' verdict on a sample that the rules have let through. */
export function conclude(
  { measured, curve, expected: known, basis }: Assessment,
  { models, unfamiliar }: Pick<Verdict, 'models' | 'unfamiliar'>,
  design: StringDesign,
): Conclusion {
  const expected = known as Expectation;
  const point = { voltage: measured.vmp as number, current: measured.imp as number };
  let choice = chooseClass(models);
  const isBeyondHealth = choice.verdict === NORMAL && point.voltage > HIGHEST_HEALTHY * expected.vmp;
  const isLosing = (measured.pmp as number) < LOSS * expected.pmp;
  if (curve ? isUnfamiliarCurve(choice, curve, expected) : (unfamiliar && isLosing) || isBeyondHealth) {
    choice = {
      verdict: UNKNOWN,
      confidence: Math.max(0.5, 1 - ((models.cnn ?? models.sdgm)?.[NORMAL] ?? 1)),
    };
  }
  const { verdict, confidence } = choice;
  if (!curve && verdict !== NORMAL && point.current > 1.2 * expected.imp && !isLosing) {
    return notJudged('unsteady', 'the string has more light than its sensor, as at the edge of a cloud');
  }
  const reason = curve
    ? curveReason(verdict, curve, expected, design)
    : readingReason(verdict, point, expected, design);
  return { verdict, cause: null, confidence: Number(confidence.toFixed(3)), reason: reason + caveatOf(basis) };
}
