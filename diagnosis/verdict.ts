import type { CurveShape } from '../models/curves/shape.ts';
import type { KeyPoints } from '../models/plant.ts';

/** Why a sample was not judged. */
export const CAUSES = [
  'night',
  'low_light',
  'curtailed',
  'inverter_off',
  'unsteady',
  'bad_sweep',
  'sensor_fault',
  'no_data',
] as const;
export type Cause = (typeof CAUSES)[number];

/** Where the conditions behind `expected` are from. */
export type Basis = 'sensors' | 'neighbours' | 'history' | 'shape';

/** What Stringwatch says of one sample. docs/verdicts.md describes each field. */
export interface Verdict {
  kind: 'curve' | 'reading';
  id: string | null;
  time: string;
  string: string;
  /** A class of the models, `unknown` or `not_judged`. */
  verdict: string;
  cause: Cause | null;
  confidence: number | null;
  reason: string;
  irradiance: number | null;
  moduleTemp: number | null;
  /** A reading has no `voc` or `isc`. */
  measured: { voc?: number | null; isc?: number | null; vmp: number | null; imp: number | null; pmp: number | null };
  expected: KeyPoints | null;
  basis: Basis | null;
  /** The string's learnt healthy offset from `expected`, as shares. Null until it is calibrated. */
  calibration: { voltage: number; current: number | null } | null;
  /** Whether many samples together gave the verdict, where this one alone would pass. */
  accumulated: boolean;
  /** These three are a curve's alone. */
  shape?: CurveShape | null;
  /** Measured power over expected. */
  performanceFactor?: number | null;
  stc?: KeyPoints | null;
  models: { cnn?: Record<string, number>; mlrf?: Record<string, number>; sdgm?: Record<string, number> };
  /** SDGM's, in nats: the lower, the less like anything it was trained on. Null where `models` has no `sdgm`. */
  elbo: number | null;
  /** Whether the ELBO is below the bundle's threshold. */
  unfamiliar: boolean | null;
  bundle: string;
  clockUnset?: boolean;
}

export type Conclusion = Pick<Verdict, 'verdict' | 'cause' | 'confidence' | 'reason'>;

const CAUSE_TITLES: Record<Cause, string> = {
  night: 'Night',
  low_light: 'Low light',
  curtailed: 'Curtailed',
  inverter_off: 'Inverter off',
  unsteady: 'Unsteady',
  bad_sweep: 'Bad sweep',
  sensor_fault: 'Sensor fault',
  no_data: 'No data',
};

export const NOT_JUDGED = 'not_judged';

export function notJudged(cause: Cause, detail: string): Conclusion {
  return { verdict: NOT_JUDGED, cause, confidence: null, reason: `${CAUSE_TITLES[cause]}: ${detail}.` };
}
