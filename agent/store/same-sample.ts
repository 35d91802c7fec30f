import type { Verdict } from '../../diagnosis/verdict.ts';
import type { Sample } from '../../firmware-bridge/samples.ts';
import { CONDITIONS, type Condition } from './stored-weather.ts';

/** A stored row with the same string, time and electrical values as a new sample. */
export interface Namesake {
  sequence: number;
  irradiance: number | null;
  moduleTemp: number | null;
  conditionsFrom: string | null;
  verdict: string;
}

/** Only conditions that were measured with both can tell them apart: the others depend on how each was imported. */
export function isSame(
  stored: Pick<Namesake, Condition> & { conditionsFrom?: string | null },
  sample: Sample,
): boolean {
  if (stored.conditionsFrom || sample.conditionsFrom) return true;
  return CONDITIONS.every((key) => stored[key] === null || sample[key] === null || stored[key] === sample[key]);
}

/** Whether importing a sample again brings conditions that it lacked, corrects given ones, or lets it be judged. */
export function improves(stored: Namesake, sample: Sample, { verdict }: Verdict): boolean {
  if (CONDITIONS.some((key) => sample[key] === null && stored[key] !== null)) return false;
  if (stored.conditionsFrom === 'readings' && !sample.conditionsFrom) return true;
  const changed = CONDITIONS.filter((key) => sample[key] !== stored[key]);
  if (changed.length === 0)
    return sample.kind === 'curve' && stored.verdict === 'not_judged' && verdict !== 'not_judged';
  const isCorrection = stored.conditionsFrom !== null && sample.conditionsFrom !== 'readings';
  return isCorrection || changed.every((key) => stored[key] === null);
}
