import type { KeyPoints } from '../../models/plant.ts';

/** Why a sample was not judged. */
export type Cause =
  'night' | 'low_light' | 'curtailed' | 'inverter_off' | 'unsteady' | 'bad_sweep' | 'sensor_fault' | 'no_data';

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
  models: { cnn?: Record<string, number>; mlrf?: Record<string, number>; sdgm?: Record<string, number> };
  /** SDGM's, in nats: the lower, the less like anything it was trained on. Null where `models` has no `sdgm`. */
  elbo: number | null;
  /** Whether the ELBO is below the bundle's threshold. */
  unfamiliar: boolean | null;
  bundle: string;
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

export function notJudged(cause: Cause, detail: string): Conclusion {
  return { verdict: 'not_judged', cause, confidence: null, reason: `${CAUSE_TITLES[cause]}: ${detail}.` };
}
