import type { InverterState } from '../firmware-bridge/device.ts';
import type { Sample } from '../firmware-bridge/samples.ts';
import type { Conditions } from '../models/plant.ts';

// For the folders that know samples only through diagnosis.
export type { Curve, Reading, Sample } from '../firmware-bridge/samples.ts';

/** Conditions that no sensor gave. */
export interface InferredConditions extends Conditions {
  basis: 'neighbours' | 'history' | 'shape';
  /** The temperature is the one that the string's own voltage implies. */
  isOwnTemp?: boolean;
  /** So is the light, and both are believable: the reading matches its twin by construction. */
  isCircular?: boolean;
}

/** A sample, with what only a live device or the other samples can add to it. */
export interface Observation {
  sample: Sample;
  inverterState?: InverterState | null;
  /** How far the irradiance moved during a sweep, as a share of its mean. */
  irradianceChange?: number;
  /** Why a reading has no values, as a clause. */
  whyMissing?: string;
  inferred?: InferredConditions;
}
