import { NORMAL } from '../../models/classes.ts';
import type { TrainingRequest } from '../method.ts';
import { classSizes, UNLABELLED } from './selection.ts';
import type { Lessons } from './self-training.ts';
import { unrehearsedClasses } from './starting-point.ts';

export interface Outcome {
  classes: string[];
  lessons: Lessons;
  /** All that the last round left labelled. */
  labels: Int32Array;
  /** The final network's class for each curve. */
  guesses: Int32Array;
}

function countWhere(values: Int32Array, holds: (value: number, sample: number) => boolean): number {
  return values.filter(holds).length;
}

function thinEvidence({ incidents }: TrainingRequest, { classes, lessons }: Outcome): string[] {
  return classes.flatMap((name, label) => {
    const own = incidents.filter((_, sample) => lessons.given[sample] === label);
    if (name === NORMAL || new Set(own).size !== 1) return [];
    const evidence = own.length === 1 ? 'one label' : `${own.length} labels of one incident`;
    return [`${name} rests on ${evidence}, and may be missed where it looks different. Label other cases of it.`];
  });
}

function ofBase(request: TrainingRequest, { classes, lessons, guesses }: Outcome): string[] {
  if (!request.base) return [];
  const { given, presumed, healthy, rehearsal } = lessons;
  const wasHealthy = (sample: number): boolean => given[sample] === UNLABELLED && presumed[sample] === healthy;
  const turned = countWhere(guesses, (guess, sample) => wasHealthy(sample) && guess !== healthy);
  const ofAll = countWhere(guesses, (_, sample) => wasHealthy(sample));
  return [
    `It started from the earlier CNN, and rehearsed that one's answers on ${rehearsal.length} simulated curves.`,
    ...(turned > 0
      ? [`Of ${ofAll} unlabelled curves that the earlier CNN called ${NORMAL}, it calls ${turned} faulty.`]
      : []),
    ...unrehearsedClasses(request.base, request).map((name) => {
      const found = countWhere(presumed, (label) => classes[label] === name);
      return `${name} has no label here and is not simulated. It was rehearsed on the ${found} curves that the earlier CNN gave that class, and may have weakened. Include its labelled curves.`;
    }),
  ];
}

/** What the report says of a run, besides why it stopped. */
export function notesOn(request: TrainingRequest, outcome: Outcome): string[] {
  const { classes, lessons, labels, guesses } = outcome;
  const unlabelled = labels.filter((_, sample) => lessons.given[sample] === UNLABELLED);
  const sizes = classSizes(unlabelled, classes.length).flatMap((size, label) =>
    size > 0 ? [`${size} ${classes[label]}`] : [],
  );
  const disputed = countWhere(lessons.given, (label, sample) => label !== UNLABELLED && label !== guesses[sample]);
  return [
    ...(unlabelled.length > 0
      ? [`Pseudo-labels among ${unlabelled.length} unlabelled curves: ${sizes.join(', ') || 'none'}.`]
      : []),
    ...ofBase(request, outcome),
    ...thinEvidence(request, outcome),
    ...(disputed > 0
      ? [`It disagrees with ${disputed} of the labels: they may be wrong, or of faults that a curve does not show.`]
      : []),
  ];
}
