// One seed's data, and the three models trained on it as in section 3 of the paper.
import { indexOfLargest, mean } from '../../models/numeric.ts';
import type { Random } from '../random.ts';
import { type BaselineSettings, fitBaseline, type Predictor } from './baselines.ts';
import type { Example } from './batches.ts';
import { fitSdgm, type Schedule } from './fit.ts';
import { type Inference, infer } from './infer.ts';
import { type Architecture, untrainedSdgm } from './networks.ts';
import { CONDITION_NAMES, type PaperReading, simulatePaperReadings } from './paper-data.ts';
import { productArchitecture } from './product.ts';

export const CASE_TITLES = { simple: 'I and V', complex: 'All six inputs', product: 'All six, over the twin' };
export type InputCase = keyof typeof CASE_TITLES;

/** What a model may learn from. With nothing unlabelled, it is fully supervised. */
export interface Lesson {
  inputs: InputCase;
  labelled: PaperReading[];
  unlabelled: PaperReading[];
}

export interface TrialSize {
  readings: number;
  /** Multiplies every model's number of steps. */
  effort: number;
  /** How many of each baseline's candidate settings are tried. */
  candidates: number;
}

/** The best of a wider search on another seed, from few labels to many. The first has the paper's dropout. */
const CANDIDATES: Record<BaselineSettings['kind'], Pick<BaselineSettings, 'learningRate' | 'penalty' | 'dropout'>[]> = {
  mlp: [
    { learningRate: 0.03, penalty: 1e-4, dropout: 0.5 },
    { learningRate: 0.02, penalty: 1e-4, dropout: 0 },
    { learningRate: 0.01, penalty: 1e-4, dropout: 0.5 },
    { learningRate: 0.02, penalty: 1e-3, dropout: 0 },
    { learningRate: 0.02, penalty: 1e-5, dropout: 0.1 },
  ],
  linear: [1e-5, 0, 1e-4].map((penalty) => ({ learningRate: 0.3, penalty, dropout: 0 })),
};

/** Chosen on another seed. Under 500 labels, their terms weigh less, or the model learns them by heart. */
function scheduleFor({ labelled, unlabelled }: Lesson, steps: number): Schedule {
  const labelledWeight = Math.min(1, labelled.length / 500);
  const rows =
    unlabelled.length > 0 ? { labelledRows: 32, unlabelledRows: 32 } : { labelledRows: 96, unlabelledRows: 0 };
  return { ...rows, steps, learningRate: 0.012, warmUp: 0.3, labelledWeight, alpha: 5 * labelledWeight };
}

function architectureFor({ inputs, labelled, unlabelled }: Lesson): Architecture {
  const classCount = CONDITION_NAMES.length;
  if (inputs === 'product') return productArchitecture('sdgm', classCount);
  const samples = [...labelled, ...unlabelled].map((reading) => reading[inputs]);
  const columns = Array.from(samples[0], (_, column) => samples.map((sample) => sample[column]));
  const centres = columns.map((values) => mean(values));
  const spreads = columns.map((values, column) => Math.sqrt(mean(values.map((v) => (v - centres[column]) ** 2))));
  return { centres, spreads, explained: centres.length, classCount, z1: 6, z2: 4 };
}

function examplesOf({ inputs, labelled }: Lesson): Example[] {
  return labelled.map((reading) => ({ sample: reading[inputs], label: reading.label }));
}

export function accuracyOf(predicted: number[], readings: PaperReading[]): number {
  return mean(predicted.map((label, row) => Number(label === readings[row].label)));
}

export class Trial {
  readonly training: PaperReading[];
  readonly test: PaperReading[];
  /** Labels that only the baselines get, to choose their settings by. */
  private readonly validation: PaperReading[];
  private readonly random: Random;
  private readonly size: TrialSize;

  constructor(random: Random, size: TrialSize) {
    this.random = random;
    this.size = size;
    [this.training, this.test, this.validation] = [0.8, 0.2, 0.1].map((share) =>
      simulatePaperReadings(share * size.readings, this.random),
    );
  }

  /** So many labelled readings of a condition. The readings are in random order. */
  labelsOf(condition: number, count: number): PaperReading[] {
    return this.training.filter(({ label }) => label === condition).slice(0, count);
  }

  /** What SDGM makes of each test reading. */
  async sdgm(lesson: Lesson, steps: number): Promise<Inference[]> {
    const { inputs, unlabelled } = lesson;
    const [random, examples] = [this.random.fork(), examplesOf(lesson)];
    const sources = { labelled: () => random.pick(examples), unlabelled: () => random.pick(unlabelled)[inputs] };
    const schedule = scheduleFor(lesson, Math.round(steps * this.size.effort));
    const model = await fitSdgm(untrainedSdgm(architectureFor(lesson), random), sources, schedule, random);
    return infer(
      model,
      this.test.map((reading) => reading[inputs]),
    );
  }

  /** The class of each test reading, from the candidate that does best on the validation readings. */
  async baseline(kind: BaselineSettings['kind'], lesson: Lesson, steps: number): Promise<number[]> {
    const [random, architecture] = [this.random.fork(), architectureFor(lesson)];
    const samplesOf = (readings: PaperReading[]): Float32Array[] => readings.map((reading) => reading[lesson.inputs]);
    const [predictors, accuracies]: [Predictor[], number[]] = [[], []];
    for (const candidate of CANDIDATES[kind].slice(0, this.size.candidates)) {
      const settings = { ...candidate, kind, steps: Math.round(steps * this.size.effort) };
      const predict = await fitBaseline(architecture, examplesOf(lesson), settings, random);
      predictors.push(predict);
      accuracies.push(accuracyOf(await predict(samplesOf(this.validation)), this.validation));
    }
    return predictors[indexOfLargest(accuracies)](samplesOf(this.test));
  }
}
