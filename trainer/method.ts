import type { ModelName } from '../models/bundle/manifest.ts';
import type { TrainedModel } from '../models/bundle/write-bundle.ts';

export type ExportedModel = Omit<TrainedModel, 'scores'>;

/** A site's samples for one model. All three lists have an entry for each sample. */
export interface TrainingSet {
  /** As the agent feeds the model. They are views of memory that other threads read: never write to them. */
  inputs: Float32Array[];
  /** Null where nobody knows. */
  labels: (string | null)[];
  /** Labels that follow each other on one string share a number, and count as one observation. −1 with no label. */
  incidents: number[];
}

export interface TrainingRequest extends TrainingSet {
  model: ModelName;
  seed: number;
  /** The model to start from, whose classes must not be forgotten. Null to learn from this set alone. */
  base: ExportedModel | null;
  /** The share of the work that is done, from 0 to 1, as well as it can be told. */
  onProgress(done: number): void;
}

export interface TrainingResult extends ExportedModel {
  /** For the report, a sentence each: settings that were chosen, why it stopped, and what to be wary of. */
  notes: string[];
}

/** Trains one model on one thread. The same request gives the same bytes. Unusable data throws a ModelError. */
export type Method = (request: TrainingRequest) => Promise<TrainingResult>;
