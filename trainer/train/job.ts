import type { TrainingRequest, TrainingResult } from '../method.ts';
import type { SharedInputs } from './sample-table.ts';

/** A training request, in the form that crosses to a worker thread. */
export interface Job extends Omit<TrainingRequest, 'inputs' | 'onProgress'> {
  inputs: SharedInputs;
  /** Of each sample, in `inputs`. */
  slots: number[];
}

/** A refusal is the message of a ModelError, whose class would not survive the crossing. */
export type JobOutcome = { result: TrainingResult } | { refusal: string };
export type JobMessage = JobOutcome | { done: number };
