import { likeliest, type Probabilities } from '../../models/bundle/classifier.ts';
import { ANY_FAULT, NORMAL, UNKNOWN } from '../../models/classes.ts';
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

/** One head says whether there is a fault, and the others share that chance out. */
export function chooseForReading({ [ANY_FAULT]: anyFault, ...faults }: Probabilities): Choice {
  const fault = likeliest(faults);
  if (anyFault > 0.5 && faults[fault] < LEAST_RESEMBLANCE) return { verdict: UNKNOWN, confidence: anyFault };
  if (anyFault <= 0.5) return { verdict: NORMAL, confidence: 1 - anyFault };
  return { verdict: fault, confidence: (anyFault * faults[fault]) / sum(Object.values(faults)) };
}
