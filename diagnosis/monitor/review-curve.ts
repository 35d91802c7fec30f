import type { Curve } from '../../firmware-bridge/samples.ts';
import { NORMAL } from '../../models/classes.ts';
import { STC } from '../../models/plant.ts';
import type { Figures } from '../incidents/episode.ts';
import { NOT_JUDGED } from '../verdict.ts';
import type { Diagnosis } from '../verdicts/diagnose.ts';
import { extent, isOrAre, ohms } from '../verdicts/reasons.ts';
import { curveOffsets, followCurve, litAsCurve, magnifiedCurve, measureCurve } from './curve-trend.ts';
import { overrule, type ReviewParts } from './review.ts';

const tenths = (share: number): string => `${(100 * share).toFixed(1)} %`;

/** Holds a curve against its string's earlier ones, and gives its figures if it is judged. */
export async function reviewCurve(
  diagnosis: Diagnosis,
  { memory, nameLoss }: ReviewParts,
): Promise<Figures | undefined> {
  const { curve, expected, twin, verdict } = diagnosis;
  if (verdict.verdict === NOT_JUDGED || !expected) return undefined;
  const { irradiance } = expected.conditions;
  // Points that make no curve are judged only as a dead string.
  if (!curve) return { voltageLoss: 0, currentLoss: 1, resistance: 0, irradiance, confidence: 1 };
  const lit = litAsCurve(curve, expected, twin);
  const offsets = verdict.basis === 'sensors' ? curveOffsets(memory.curves, lit) : null;
  if (offsets) verdict.calibration = { voltage: Number(offsets.voc.toFixed(4)), current: null };
  const steady = verdict.basis === 'sensors' ? followCurve(memory.curves, verdict.verdict, curve, lit, twin) : null;
  const measured = measureCurve(curve, lit, twin);
  const losses = steady ?? { voc: (offsets?.voc ?? 0) - measured.voc, lean: (offsets?.lean ?? 0) - measured.lean };
  const resistance = (losses.lean * twin.rated.vmp) / twin.rated.imp;

  if (steady && verdict.verdict === NORMAL) {
    const named = await nameLoss({ ...(diagnosis.sample as Curve), ...STC, points: magnifiedCurve(steady, twin) });
    const facts = [
      steady.voc > 0 &&
        `Voc has stayed ${tenths(steady.voc)} below its own healthy level: ${isOrAre(extent(steady.voc, twin.design))} shorted`,
      steady.lean > 0 &&
        `the curve has leaned more than it used to: about ${ohms(resistance, 1)} is added, as by a bad connector`,
    ];
    const reason = `Over the last sweeps, ${facts.filter(Boolean).join('; and ')}.`;
    if (named.verdict !== NORMAL && named.verdict !== NOT_JUDGED)
      overrule(diagnosis, { ...named, reason, accumulated: true });
  }
  const currentLoss = 1 - curve.isc / expected.isc;
  const isOfVoltage = verdict.verdict === 'short_circuit' && twin.design.parallel === 1;
  const voltageLoss = isOfVoltage ? losses.voc : 1 - curve.pmp / lit.pmp;
  return {
    voltageLoss: verdict.accumulated ? losses.voc + losses.lean : voltageLoss,
    currentLoss,
    resistance,
    irradiance,
    confidence: verdict.confidence ?? undefined,
  };
}
