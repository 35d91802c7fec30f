import type { CauseNamer } from '../../diagnosis/findings/days/cause.ts';
import { DAY_CLASSES, MISALIGNED } from '../../models/classes.ts';
import { DAY_FEATURE_NAMES } from '../../models/inputs/day-features.ts';
import { FIT_NAMES, type FitName } from '../../models/physics/day-fits.ts';

const CAUSES: Record<FitName, string> = {
  short: 'short_circuit',
  resistance: 'degradation',
  dimming: 'soiling',
  open: 'open_circuit',
  turned: MISALIGNED,
};
/** A fit with more freedom must beat one with less by this factor, or the freest would always win. */
const HANDICAPS: Record<FitName, number> = { open: 1 / 1.3, short: 1, resistance: 1, dimming: 1, turned: 1 };
/** A day that no fit explains half of is called shade. */
const WORST_FIT = 0.5;

/** The day model's rival: the cause whose fit through the twin leaves the least unexplained. */
export const nearestFit: CauseNamer = async (features) => {
  const misfitOf = (name: FitName): number =>
    HANDICAPS[name] * Math.exp(features[DAY_FEATURE_NAMES.indexOf(`${name}Misfit`)]);
  const nearest = FIT_NAMES.reduce((best, name) => (misfitOf(name) < misfitOf(best) ? name : best));
  const cause = misfitOf(nearest) > WORST_FIT ? 'shading' : CAUSES[nearest];
  return Object.fromEntries(DAY_CLASSES.map((name) => [name, Number(name === cause)]));
};
