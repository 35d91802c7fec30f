import { NORMAL } from '../../models/classes.ts';
import { ModelError } from '../../models/model-error.ts';
import type { TrainingRequest } from '../method.ts';

function refuse(message: string): never {
  throw new ModelError('bad_training_data', message);
}

/** The classes to train, the base's first. Refuses a set that cannot give a model worth using. */
export function checkedClasses({ inputs, labels, base }: TrainingRequest): string[] {
  const labelled = [...new Set(labels)].filter((label) => label !== null).sort();
  if (labelled.length === 0) refuse('No curve has a label. Label a few curves of each fault, and train again.');
  const broken = inputs.findIndex((matrix) => !matrix.every(Number.isFinite));
  if (broken >= 0) {
    refuse(
      `Curve ${broken + 1} of ${inputs.length} holds a value that is no number. Check its points, irradiance and temperature.`,
    );
  }
  if (inputs.length > 1 && inputs.every((matrix) => matrix.every((value, at) => value === inputs[0][at]))) {
    refuse(`All ${inputs.length} curves are the same, so there is nothing to learn. Check the tracer's export.`);
  }
  if (!base && !labelled.includes(NORMAL)) {
    refuse(
      `No curve is labelled ${NORMAL}, so a CNN trained from scratch would call every string faulty. ` +
        'Label some healthy curves, or leave out --from-scratch.',
    );
  }
  if (!base && labelled.length < 2) {
    refuse(
      `Every label is ${NORMAL}, so a CNN trained from scratch would never find a fault. ` +
        'Label some faulty curves, or leave out --from-scratch.',
    );
  }
  return [...new Set([...(base?.classes ?? []), NORMAL, ...labelled])];
}
