import { likeliest, type Probabilities } from '../../models/bundle/classifier.ts';
import { ANY_FAULT, isHardwareFault, NORMAL, UNKNOWN } from '../../models/classes.ts';
import { sum } from '../../models/numeric.ts';

export interface Choice {
  verdict: string;
  confidence: number;
}

/** The CNN sees the whole curve, and so decides alone. */
export function chooseForCurve(cnn: Probabilities): Choice {
  const verdict = likeliest(cnn);
  return { verdict, confidence: cnn[verdict] };
}

/** A fault that no head gives this much is like none that the models know. */
const LEAST_RESEMBLANCE = 0.1;

/** Blaming hardware sends someone on a drive, so it must be this many times as likely as shade. */
const ODDS_TO_BLAME_HARDWARE = 2;

/** One head says whether there is a fault, and the others share that chance out. */
export function chooseForReading({ [ANY_FAULT]: anyFault, ...faults }: Probabilities): Choice {
  if (anyFault <= 0.5) return { verdict: NORMAL, confidence: 1 - anyFault };
  const leader = likeliest(faults);
  if (faults[leader] < LEAST_RESEMBLANCE) return { verdict: UNKNOWN, confidence: anyFault };
  const mayBeShade = isHardwareFault(leader) && faults[leader] < ODDS_TO_BLAME_HARDWARE * (faults.shading ?? 0);
  const fault = mayBeShade ? 'shading' : leader;
  return { verdict: fault, confidence: (anyFault * faults[fault]) / sum(Object.values(faults)) };
}
