import type { InverterState } from '../../firmware-bridge/device.ts';
import type { Sample } from '../../firmware-bridge/samples.ts';

/** A sample, with what only a live device can add to it. */
export interface Observation {
  sample: Sample;
  inverterState?: InverterState | null;
  /** How far the irradiance moved during a sweep, as a share of its mean. */
  irradianceChange?: number;
  /** Why a reading has no values, as a clause. */
  whyMissing?: string;
}
