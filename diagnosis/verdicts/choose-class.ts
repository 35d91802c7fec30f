import { likeliest, type Probabilities } from '../../models/bundle/classifier.ts';
import { ANY_FAULT, isHardwareFault, isSampleClass, NORMAL, UNKNOWN } from '../../models/classes.ts';
import { sum } from '../../models/numeric.ts';
import type { Verdict } from '../verdict.ts';
import { VERDICT } from './limits.ts';

export interface Choice {
  verdict: string;
  confidence: number;
}

const { weights, likely, leastResemblance, oddsToBlameHardware } = VERDICT.models;

/** One head says whether there is a fault, and the others share that chance out. */
export function classesOfHeads({ [ANY_FAULT]: anyFault, ...faults }: Probabilities): Probabilities {
  const total = sum(Object.values(faults));
  const classes: Probabilities = { [NORMAL]: 1 - anyFault };
  if (faults[likeliest(faults)] < leastResemblance) classes[UNKNOWN] = anyFault;
  else for (const name in faults) classes[name] = (anyFault * faults[name]) / total;
  return classes;
}

/** A weighted mean. A model has no say in a site's own class that it was never taught: the other decides that alone. */
function pool(first: Probabilities, second: Probabilities, firstWeight: number): Probabilities {
  const [alone, shared] = [new Map<string, number>(), new Map<string, number>()];
  for (const [model, other, weight] of [
    [first, second, firstWeight],
    [second, first, 1 - firstWeight],
  ] as const) {
    for (const name in model) {
      if (isSampleClass(name) || name === UNKNOWN || Object.hasOwn(other, name))
        shared.set(name, (shared.get(name) ?? 0) + weight * model[name]);
      else alone.set(name, model[name]);
    }
  }
  const claimed = sum(alone.values());
  const left = Math.max(0, 1 - claimed) / (sum(shared.values()) || 1);
  const pooled: Probabilities = {};
  for (const [name, chance] of shared) pooled[name] = chance * left;
  for (const [name, chance] of alone) pooled[name] = chance / Math.max(1, claimed);
  return pooled;
}

/** One class from the two models that ran on a sample. */
export function chooseClass({ cnn, mlrf, sdgm }: Verdict['models']): Choice {
  const heads = classesOfHeads(mlrf as Probabilities);
  const pooled = cnn ? pool(cnn, heads, weights.cnn) : pool(sdgm as Probabilities, heads, weights.sdgm);
  const { [NORMAL]: normal, ...faults } = pooled;
  if (normal >= likely) return { verdict: NORMAL, confidence: normal };
  const leader = likeliest(faults);
  const mayBeShade = !cnn && isHardwareFault(leader) && faults[leader] < oddsToBlameHardware * (faults.shading ?? 0);
  const verdict = mayBeShade ? 'shading' : leader;
  return normal > faults[leader] ? { verdict: NORMAL, confidence: normal } : { verdict, confidence: faults[verdict] };
}
