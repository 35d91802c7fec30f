// What each figure is set beside: a plain threshold rule on the twin, and each model alone.

import { IRRADIANCE_LIMITS } from '../../diagnosis/gate/gate.ts';
import { NOT_JUDGED, type Verdict } from '../../diagnosis/verdict.ts';
import { classesOfHeads } from '../../diagnosis/verdicts/choose-class.ts';
import { likeliest } from '../../models/bundle/classifier.ts';
import { NORMAL } from '../../models/classes.ts';

/** Its thresholds were chosen with costa's labels in view. */
function thresholdRule({ measured, expected, irradiance }: Verdict): string {
  if (!expected || measured.vmp === null || measured.imp === null) return NOT_JUDGED;
  const [voltage, current] = [measured.vmp / expected.vmp, measured.imp / expected.imp];
  if (voltage < 0.1) return 'open_circuit';
  if (current > 0.92 && voltage < 0.8) return 'short_circuit';
  if (current > 0.92 && voltage < 0.91 && (irradiance ?? Number.POSITIVE_INFINITY) > 750) return 'degradation';
  return current < 0.88 || voltage < 0.925 ? 'shading' : NORMAL;
}

export const JUDGES = {
  Stringwatch: ({ verdict }) => verdict,
  'Threshold rule': inDaylight(thresholdRule),
  'MLRf alone': inDaylight(({ models }) => (models.mlrf ? likeliest(classesOfHeads(models.mlrf)) : NOT_JUDGED)),
  'CNN or SDGM alone': inDaylight(({ models: { cnn, sdgm = cnn } }) => (sdgm ? likeliest(sdgm) : NOT_JUDGED)),
} satisfies Record<string, Judge>;

export type Judge = (verdict: Verdict) => string;

function inDaylight(judge: Judge): Judge {
  return (verdict) =>
    (verdict.irradiance ?? Number.POSITIVE_INFINITY) < IRRADIANCE_LIMITS.judged ? NOT_JUDGED : judge(verdict);
}

export const JUDGE_NAMES = Object.keys(JUDGES);

/** A figure for each judge, Stringwatch's first. */
export function forEachJudge(figure: (judge: Judge) => number): number[] {
  return Object.values<Judge>(JUDGES).map(figure);
}
