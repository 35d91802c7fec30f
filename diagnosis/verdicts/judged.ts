import type { Standing } from '../gate/company.ts';
import type { Observation } from '../observation.ts';
import type { Verdict } from '../verdict.ts';

/** What a sweep has lost, as shares of what its string gives when healthy. */
export type CurveLosses = Pick<Standing, 'irradiance' | 'voltageLoss' | 'currentLoss' | 'resistance'>;

/** A sample with its verdict, and the figures that later stages need. */
export interface Judged {
  observation: Observation;
  verdict: Verdict;
  /** A reading's. Null where it lacks a value, its inverter is stopped, or nothing says what to expect. */
  standing: Standing | null;
  /** A judged curve's. */
  curveLosses: CurveLosses | null;
}
