import { NORMAL } from '../../models/classes.ts';
import { clamp } from '../../models/numeric.ts';
import { BATCH_SIZE, withLearner } from '../cnn/learner.ts';
import { exportCnn } from '../cnn/network.ts';
import type { Method } from '../method.ts';
import { Random } from '../random.ts';
import { checkedClasses } from './check-set.ts';
import { notesOn } from './notes.ts';
import { classSizes, UNLABELLED } from './selection.ts';
import { type Lessons, SelfTraining } from './self-training.ts';
import { fromBase, fromScratch } from './starting-point.ts';

const MOST_ROUNDS = 20;
const EPOCHS_PER_ROUND = 12;
const STEPS_PER_ROUND = { fewest: 500, most: 4000 };
const LEARNING_RATE_DECAY = 0.85;
/** A round is quiet when no class gains or loses more than this share of its curves, or this number if that is more. */
const QUIET = { share: 0.005, curves: 2 };
const QUIET_ROUNDS_TO_STOP = 2;

function isQuiet(sizes: number[], earlier: number[]): boolean {
  return sizes.every((size, label) => Math.abs(size - earlier[label]) <= Math.max(QUIET.curves, QUIET.share * size));
}

/** FSR-SSL on twin-normalised curves, until the classes that it gives them settle. */
export const trainFsrSsl: Method = async (request) => {
  const { inputs, base, onProgress } = request;
  const classes = checkedClasses(request);
  const random = new Random(request.seed);
  const start = base ? await fromBase(base, request, classes, random) : fromScratch(request, classes, random);
  const lessons: Lessons = {
    matrices: inputs,
    given: Int32Array.from(request.labels, (label) => (label === null ? UNLABELLED : classes.indexOf(label))),
    presumed: start.presumed,
    healthy: classes.indexOf(NORMAL),
    rehearsal: start.rehearsal,
  };
  const steps = clamp(
    Math.ceil((EPOCHS_PER_ROUND * inputs.length) / BATCH_SIZE),
    STEPS_PER_ROUND.fewest,
    STEPS_PER_ROUND.most,
  );

  return withLearner({ weights: start.weights, classCount: classes.length }, async (learner) => {
    const training = new SelfTraining(learner, lessons, random);
    let guesses: Int32Array = new Int32Array();
    let [quietRounds, done] = [0, 0];
    while (quietRounds < QUIET_ROUNDS_TO_STOP && training.rounds < MOST_ROUNDS) {
      // The number of rounds is not known ahead: allow for one more than the fewest that could be left.
      const shareOfRound = (1 - done) / (QUIET_ROUNDS_TO_STOP - quietRounds + 1 + Number(training.rounds === 0));
      const learningRate = start.peakLearningRate * LEARNING_RATE_DECAY ** training.rounds;
      const earlier = classSizes(guesses, classes.length);
      guesses = (await training.round(steps, learningRate, (part) => onProgress(done + part * shareOfRound))).classes;
      quietRounds = training.rounds > 1 && isQuiet(classSizes(guesses, classes.length), earlier) ? quietRounds + 1 : 0;
      done += shareOfRound;
    }
    onProgress(1);
    const ending =
      quietRounds === QUIET_ROUNDS_TO_STOP
        ? `FSR-SSL converged after ${training.rounds} rounds of ${steps} steps.`
        : `FSR-SSL had not converged after ${MOST_ROUNDS} rounds: some classes overlap. More labels near their border would help.`;
    const notes = [ending, ...notesOn(request, { classes, lessons, labels: training.labels, guesses })];
    return { onnx: exportCnn(learner.weights, classes.length), classes, notes };
  });
};
