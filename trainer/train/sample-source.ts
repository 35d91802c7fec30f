import type { Sample } from '../../diagnosis/observation.ts';
import type { Plant } from '../../models/plant-description.ts';

/** The samples to learn from: files, or a data folder. */
export interface SampleSource {
  site: Plant;
  /** Streams them, in no promised order. It may be called again; what is left out is reported the first time. */
  samples(): AsyncGenerator<Sample>;
}
