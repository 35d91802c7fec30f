import { ANY_FAULT, NORMAL, UNKNOWN } from '../../models/classes.ts';
import { FEATURE_NAMES } from '../../models/inputs/features.ts';
import { ModelError } from '../../models/model-error.ts';
import type { TrainingRequest } from '../method.ts';
import { groupBy } from './observations.ts';

export interface LabelReview {
  /** Those with enough labels for a head, by name. */
  faults: string[];
  /** Those labelled in so many incidents that a lack of labels says something too. */
  trusted: Set<string>;
  notes: string[];
}

const LEAST_LABELS = 2;
const TRUSTED_INCIDENTS = 20;

function refuse(message: string): never {
  throw new ModelError('bad_training_data', message);
}

function reviewInputs(inputs: Float32Array[]): string[] {
  const broken = inputs.findIndex((sample) => sample.length !== FEATURE_NAMES.length || !sample.every(Number.isFinite));
  if (broken >= 0) refuse(`Sample ${broken + 1} does not have ${FEATURE_NAMES.length} finite features. Leave it out.`);
  const constant = FEATURE_NAMES.filter((_, at) => inputs.every((sample) => sample[at] === inputs[0][at]));
  if (constant.length === FEATURE_NAMES.length) {
    refuse('Every feature is constant: all samples are the same. Check that the logger is not stuck.');
  }
  return constant.length > 0 ? [`These features are constant, and tell nothing: ${constant.join(', ')}.`] : [];
}

/** What can be learnt from a request. Throws where nothing can. */
export function reviewLabels({ inputs, labels, incidents, base }: TrainingRequest): LabelReview {
  const rowsOf = groupBy([...labels.keys()], (row) => labels[row]);
  const names = [...rowsOf.keys()].filter((label) => label !== null).sort();
  if (names.length === 0) refuse('No sample has a label. Label a few faults, then train again.');
  const review: LabelReview = { faults: [], trusted: new Set(), notes: reviewInputs(inputs) };
  for (const name of names.filter((label) => ![NORMAL, UNKNOWN, ANY_FAULT].includes(label))) {
    const rows = rowsOf.get(name) ?? [];
    const count = new Set(rows.map((row) => incidents[row])).size;
    if (rows.length < LEAST_LABELS) {
      review.notes.push(`${name} has one label, which is too few to learn from. Label more samples of it.`);
      continue;
    }
    review.faults.push(name);
    if (count >= TRUSTED_INCIDENTS) review.trusted.add(name);
    else review.notes.push(`${name} is labelled in only ${count} incident(s), so other sizes of it may be missed.`);
  }
  if (review.faults.length === 0 && !(base && rowsOf.has(NORMAL))) {
    refuse(`MLRf needs a fault with at least ${LEAST_LABELS} labels, and none has. Label more faults.`);
  }
  if (!base && !rowsOf.has(null) && !rowsOf.has(NORMAL)) {
    refuse('Every sample is labelled as a fault, so none shows health. Add unlabelled or normal samples.');
  }
  return review;
}
