import { MATRIX_COLUMNS } from '../../models/inputs/curve-matrix.ts';
import { indexOfLargest, mean } from '../../models/numeric.ts';
import { type Example, withLearner } from '../cnn/learner.ts';
import { type ColumnScaling, cnnLayout } from '../cnn/network.ts';
import { initialWeights } from '../graph/parameters.ts';
import type { Random } from '../random.ts';
import type { PaperCase } from './paper-data.ts';
import {
  addPseudoLabels,
  classSizes,
  guessesOf,
  keepRates,
  rebalancing,
  type SelectionRule,
  UNLABELLED,
} from './selection.ts';

export interface SelfTraining {
  select: SelectionRule;
  /** Each epoch takes no more of the largest class than the second largest has. */
  downSample?: boolean;
}

const BASELINE_THRESHOLD = 0.9;
const everyConfidentGuess: SelectionRule = (sizes) => sizes.map(() => ({ threshold: BASELINE_THRESHOLD, keepRate: 1 }));

/** The method and its four baselines, which differ in nothing else. */
export const PAPER_METHODS = {
  'Direct training': { select: (sizes) => sizes.map(() => ({ threshold: 1, keepRate: 0 })) },
  'Self-training': { select: everyConfidentGuess },
  'Down-sampled': { select: everyConfidentGuess, downSample: true },
  // Wei and others' rule with α = 1, at the highest of the three thresholds that the paper tries.
  CReST: { select: (sizes) => keepRates(sizes).map((keepRate) => ({ threshold: BASELINE_THRESHOLD, keepRate })) },
  'FSR-SSL': { select: rebalancing },
} satisfies Record<string, SelfTraining>;

export interface Schedule {
  rounds: number;
  epochs: number;
}

/** Table 4 and section 5.3. */
export const PAPER_SCHEDULE: Schedule = { rounds: 20, epochs: 50 };
const ADAM = { beta1: 0.995, beta2: 0.999 };
const LEARNING_RATE = 1e-3;

/** The paper does not say how it scales its columns. */
function standardScaling(matrices: Float32Array[]): ColumnScaling {
  const moment = (column: number, power: number): number =>
    mean(
      matrices.map((matrix) =>
        mean([...matrix].filter((_, at) => at % MATRIX_COLUMNS.length === column).map((value) => value ** power)),
      ),
    );
  const centres = MATRIX_COLUMNS.map((_, column) => moment(column, 1));
  return { centres, gains: centres.map((centre, column) => (moment(column, 2) - centre ** 2) ** -0.5) };
}

function downSampled(examples: Example[], sizes: number[], random: Random): Example[] {
  const largest = indexOfLargest(sizes);
  const share = Math.max(...sizes.with(largest, 0)) / sizes[largest];
  return examples.filter(({ target }) => target !== largest || random.chance(share));
}

/** Algorithm 1. Gives the class that each test curve gets after each round; they take no part in training. */
export function selfTrain(
  { classes, training, test }: PaperCase,
  { select, downSample }: SelfTraining,
  { rounds, epochs }: Schedule,
  random: Random,
  onRound?: () => void,
): Promise<Int32Array[]> {
  const classCount = classes.length;
  const weights = initialWeights(cnnLayout(classCount), random);
  return withLearner(
    { weights, classCount, scaling: standardScaling(training.matrices), adam: ADAM },
    async (learner) => {
      const labels = training.labels.slice();
      const predictions: Int32Array[] = [];
      for (let round = 1; round <= rounds; round++) {
        const sizes = classSizes(labels, classCount);
        const examples = training.matrices
          .map((matrix, sample) => ({ matrix, target: labels[sample] }))
          .filter(({ target }) => target !== UNLABELLED);
        for (let epoch = 0; epoch < epochs; epoch++) {
          await learner.learnEpoch(
            downSample ? downSampled(examples, sizes, random) : examples,
            random,
            () => LEARNING_RATE,
          );
        }
        addPseudoLabels(labels, guessesOf(await learner.predict(training.matrices), classCount), select(sizes, round));
        predictions.push(guessesOf(await learner.predict(test.matrices), classCount).classes);
        onRound?.();
      }
      return predictions;
    },
  );
}
