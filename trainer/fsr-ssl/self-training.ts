import { cosineDecay, type Example, type Learner } from '../cnn/learner.ts';
import type { Random } from '../random.ts';
import { exampleStream } from './example-stream.ts';
import { addPseudoLabels, classSizes, type Guesses, guessesOf, rebalancing, UNLABELLED } from './selection.ts';

export interface Lessons {
  matrices: Float32Array[];
  /** Each matrix's class, or UNLABELLED. */
  given: Int32Array;
  /** The class that an unlabelled matrix has for as long as the network finds it the likeliest, or UNLABELLED. */
  presumed: Int32Array;
  /** The index of `normal`. */
  healthy: number;
  rehearsal: Example[];
}

const WARM_UP_STEPS = 30;

/** The product's rounds of FSR-SSL. Unlike the paper's, they take back a pseudo-label that the network comes to doubt. */
export class SelfTraining {
  rounds = 0;
  /** Given, presumed and pseudo-labels: what the next round learns. */
  labels: Int32Array;
  private readonly learner: Learner;
  private readonly lessons: Lessons;
  private readonly random: Random;

  constructor(learner: Learner, lessons: Lessons, random: Random) {
    this.learner = learner;
    this.lessons = lessons;
    this.random = random;
    this.labels = lessons.given.map((label, sample) => (label === UNLABELLED ? lessons.presumed[sample] : label));
  }

  /** Learns, guesses the class of every matrix, and revises the labels. `onStep` takes the share that is done. */
  async round(steps: number, peakLearningRate: number, onStep?: (done: number) => void): Promise<Guesses> {
    const { learner, lessons } = this;
    const site = Array.from({ length: learner.classCount }, (_, label) =>
      lessons.matrices.filter((_, sample) => this.labels[sample] === label),
    );
    const draw = exampleStream({ site, healthy: lessons.healthy, rehearsal: lessons.rehearsal }, this.random);
    for (let step = 0; step < steps; step++) {
      const warmth = Math.min(1, (step + 1) / WARM_UP_STEPS);
      await learner.learnBatch(draw, peakLearningRate * warmth * cosineDecay(step / steps));
      onStep?.(step / steps);
    }
    this.rounds++;
    const guesses = guessesOf(await learner.predict(lessons.matrices), learner.classCount);
    this.revise(guesses);
    return guesses;
  }

  private revise(guesses: Guesses): void {
    const { given, presumed } = this.lessons;
    const filters = rebalancing(classSizes(this.labels, this.learner.classCount), this.rounds);
    this.labels = this.labels.map((label, sample) => {
      const guess = guesses.classes[sample];
      if (given[sample] !== UNLABELLED) return label;
      if (guess === presumed[sample]) return guess;
      return guess === label && guesses.confidences[sample] >= filters[label].threshold ? label : UNLABELLED;
    });
    addPseudoLabels(this.labels, guesses, filters);
  }
}
