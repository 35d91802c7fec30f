import { ModelError } from '../../models/model-error.ts';
import type { TrainingSet } from '../method.ts';

export interface SiteRows {
  /** For each class, the samples of each of its incidents. */
  labelled: Map<string, Float32Array[][]>;
  backlog: Float32Array[];
  /** Kept from training, to set the threshold. */
  heldOut: Float32Array[];
}

/** A class with fewer labels than this cannot spare any. */
export const ENOUGH_TO_HOLD_OUT = 100;
const RUNS = 50;

export function refuse(message: string): never {
  throw new ModelError('bad_training_data', message);
}

function groupBy<Key>(rows: number[], keyOf: (row: number) => Key): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(row);
  }
  return groups;
}

function check({ inputs, labels }: TrainingSet): void {
  if (labels.every((label) => label === null)) {
    refuse('SDGM has no labels to learn from. Label a few readings of each fault.');
  }
  if (!inputs.every((sample) => sample.every(Number.isFinite))) {
    refuse('A reading holds a value that is no number. Check the files for absurd values.');
  }
  if (inputs.every((sample) => sample[0] === inputs[0][0] && sample[1] === inputs[0][1])) {
    refuse('The features are constant: all readings have the same voltage and current. Check for a stuck meter.');
  }
}

/** A tenth is held out, in runs, because a row between two that were trained on would look too familiar. */
export function splitSite(set: TrainingSet): SiteRows {
  check(set);
  const samplesOf = (rows: number[]): Float32Array[] => rows.map((row) => set.inputs[row]);
  const site: SiteRows = { labelled: new Map(), backlog: [], heldOut: [] };
  for (const [label, rows] of groupBy([...set.labels.keys()], (row) => set.labels[row])) {
    const isHeldOut = (_: number, place: number): boolean =>
      rows.length >= ENOUGH_TO_HOLD_OUT && Math.floor((RUNS * place) / rows.length) % 10 === 5;
    const kept = rows.filter((row, place) => !isHeldOut(row, place));
    site.heldOut = site.heldOut.concat(samplesOf(rows.filter(isHeldOut)));
    if (label === null) site.backlog = samplesOf(kept);
    else site.labelled.set(label, [...groupBy(kept, (row) => set.incidents[row]).values()].map(samplesOf));
  }
  return site;
}
