import type { ModelName } from '../../models/bundle/manifest.ts';
import { checkSpelling } from '../../models/label-spelling.ts';
import { ModelError } from '../../models/model-error.ts';
import { TRAINED_BY } from './methods.ts';
import { inputAt, labelCounts, type Row, type SharedInputs } from './sample-table.ts';

/** One model's samples. */
export interface ModelSamples {
  model: ModelName;
  rows: Row[];
  inputs: SharedInputs;
  unlabelledSeen: number;
}

function refuse(message: string): never {
  throw new ModelError('bad_training_data', message);
}

function areAllAlike({ rows, inputs }: ModelSamples): boolean {
  const first = inputAt(inputs, rows[0].slot);
  return rows.every(({ slot }) => inputAt(inputs, slot).every((value, column) => value === first[column]));
}

function checkOne(samples: ModelSamples): void {
  const kind = TRAINED_BY[samples.model].samples;
  const counts = labelCounts(samples.rows);
  checkSpelling(counts);
  const lone = [...counts].filter(([, count]) => count === 1).map(([label]) => label);
  if (lone.length > 0) {
    const problem = (label: string): string =>
      `The class "${label}" has only one label among the ${kind}, which is too few to learn from. ` +
      'Label more of them, or leave the class out with --ignore-label.';
    refuse(lone.map(problem).join('\n'));
  }
  if (areAllAlike(samples)) {
    refuse(
      `The features are constant: all ${samples.rows.length} ${kind} have the same values, so nothing tells the ` +
        'classes apart. Check for a stuck sensor, or a row that was copied down.',
    );
  }
}

/** The models that have labels to learn from. Labels that cannot be learnt are refused before any training starts. */
export function trainable(all: ModelSamples[]): ModelSamples[] {
  const labelled = all.filter(({ rows }) => rows.some(({ label }) => label !== null));
  const kinds = [...new Set(all.map(({ model }) => TRAINED_BY[model].samples))].join(' or ');
  if (all.every(({ rows }) => rows.length === 0)) {
    refuse(
      `There are no ${kinds} to train on. Give samples with irradiance and module temperature, taken in daylight.`,
    );
  }
  if (labelled.length === 0) {
    refuse(
      `There are no labels on the ${kinds}. Fill in the "label" column of a few samples of each fault, ` +
        'with a name such as short_circuit or shading.',
    );
  }
  labelled.forEach(checkOne);
  return labelled;
}
