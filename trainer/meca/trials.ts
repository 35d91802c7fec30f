// Three ways to label the rows of a two-string plant, for simulated and measured rows alike.
import { indexOfLargest } from '../../models/numeric.ts';
import type { Twin } from '../../models/physics/twin.ts';
import type { Random } from '../random.ts';
import { Backlog } from './backlog.ts';
import { labelAsInPaper, standardised } from './paper-mode.ts';
import { PAPER_CLASSES, type PlantRow } from './paper-plant.ts';
import { UNLABELLED } from './sharing.ts';
import type { Solution } from './solution.ts';
import { squaredDistance } from './space.ts';

/** The class of each unlabelled sample, and the one it was given: UNLABELLED where it got none. */
export interface Trial {
  truth: number[];
  predicted: number[];
}

/** Equation 5. A sample without a suggestion counts as wrong. */
export function accuracyOf({ truth, predicted }: Trial): number {
  return truth.filter((classIndex, sample) => predicted[sample] === classIndex).length / truth.length;
}

/** The paper's six attributes. */
function attributesOf({ conditions, strings }: PlantRow): number[] {
  return [
    conditions.irradiance,
    conditions.moduleTemp,
    ...strings.flatMap(({ voltage, current }) => [voltage, current]),
  ];
}

function ofUnlabelled(rows: PlantRow[], predict: (index: number) => number): Trial {
  const indices = rows.flatMap((row, index) => (row.isLabelled ? [] : [index]));
  return { truth: indices.map((index) => rows[index].classIndex), predicted: indices.map(predict) };
}

/** The paper does not say how it scales its attributes. */
export function paperTrial(rows: PlantRow[], random: Random, scale = standardised): Trial & { front: Solution[] } {
  const classes = rows.map((row) => (row.isLabelled ? row.classIndex : UNLABELLED));
  const { front, predicted } = labelAsInPaper(scale(rows.map(attributesOf)), classes, random);
  return { ...ofUnlabelled(rows, (index) => predicted[index]), front };
}

/** The baseline: the class of the nearest labelled row, on the paper's attributes. */
export function nearestLabelTrial(rows: PlantRow[]): Trial {
  const attributes = standardised(rows.map(attributesOf));
  const values = Float64Array.from(attributes.flat());
  const labelled = rows.flatMap((row, index) => (row.isLabelled ? [index] : []));
  return ofUnlabelled(rows, (index) => {
    const nearness = labelled.map((other) => -squaredDistance(values, index, values, other, attributes[0].length));
    return rows[labelled[indexOfLargest(nearness)]].classIndex;
  });
}

/** What `suggest` does. It takes each string by itself, so a row is two samples, and the sound string is normal. */
export function productTrial(rows: PlantRow[], twin: Twin, random: Random, { labelsHealth = true } = {}): Trial {
  const samples = rows.flatMap(({ conditions, strings, classIndex, faultyString, isLabelled }) =>
    strings.map((point, string) => {
      const ownClass = string === faultyString ? classIndex : 0;
      const reading = { point, expected: twin.expect(conditions) };
      return { reading, classIndex: ownClass, isLabelled: isLabelled && (labelsHealth || ownClass !== 0) };
    }),
  );
  const backlog = new Backlog(random);
  for (const { reading, classIndex, isLabelled } of samples) {
    backlog.add(reading, isLabelled ? PAPER_CLASSES[classIndex] : null);
  }
  const { suggest } = backlog.learn(() => {});
  const unlabelled = samples.filter(({ isLabelled }) => !isLabelled);
  const answers = unlabelled.map(({ reading }) => suggest(reading));
  return {
    truth: unlabelled.map(({ classIndex }) => classIndex),
    predicted: answers.map((answer) => (typeof answer === 'string' ? UNLABELLED : PAPER_CLASSES.indexOf(answer.label))),
  };
}
