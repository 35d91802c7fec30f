import { Classifier } from '../../models/bundle/classifier.ts';
import { MODEL_INPUTS } from '../../models/bundle/manifest.ts';
import { mean, sum } from '../../models/numeric.ts';
import { Random } from '../random.ts';
import type { Experiment, Figure, Table } from '../reproduce/experiment.ts';
import { withSpread } from '../reproduce/spread.ts';
import { scoreHeads } from '../scores.ts';
import * as contenders from './contenders.ts';
import { type Contender, PAPER_HEADS, scoreContender, type Trial } from './contenders.ts';
import { drawLabels, PAPER_CLASS_SIZE, simulatePaperSet } from './paper-data.ts';
import { PAPER_SCHEDULE } from './stochastic-ascent.ts';
import { fitScaling } from './terms.ts';
import { trainMlrf } from './train.ts';

const FULL = {
  classSize: PAPER_CLASS_SIZE,
  testSize: 1000,
  runs: 5,
  percents: [2, 4, 6, 8, 10, 20, 30, 40, 50, 60, 70, 80, 90],
  schedule: PAPER_SCHEDULE,
};
const QUICK = { classSize: 1000, testSize: 200, runs: 1, percents: [6], schedule: { ...PAPER_SCHEDULE, epochs: 50 } };

/** The claim under test is made for this share of labels. */
const CLAIM_PERCENT = 5;
/** Table A1 and the text of the paper, in the order of PAPER_HEADS. Their data are not ours. */
const PAPER_PERCENT = 6;
const PAPER_ROWS = [
  ['MLR, in the paper', '0.913', '0.697', '0.894', '0.992', '0.479'],
  ['MLRf, in the paper', '0.902', '0.726', '0.909', '0.979', '0.463'],
  ['Oracle, in the paper', '0.92', '0.64', '0.92', '1', '0.0005'],
];

/** The F-score of each head, from one draw of labels. */
type Entry = (trial: Trial) => Promise<number[]>;

const entryOf =
  (contender: Contender): Entry =>
  (trial) =>
    scoreContender(contender, trial);

const product: Entry = async ({ training: { inputs }, test, labels, random }) => {
  const set = { inputs, labels, incidents: labels.map((label, row) => (label === null ? -1 : row)) };
  const seed = random.integer(0, 2 ** 30);
  const { onnx, classes } = await trainMlrf({ ...set, model: 'mlrfCurve', seed, base: null, onProgress: () => {} });
  const classifier = await Classifier.open(onnx, MODEL_INPUTS.mlrfCurve.shape, classes);
  const outputs = await classifier.classify(test.inputs).finally(() => classifier.release());
  const { fScore } = scoreHeads('', test.classes, outputs);
  return PAPER_HEADS.map((head) => fScore[head]);
};

interface Result {
  name: string;
  /** Null for one that knows every class. */
  percent: number | null;
  /** For each run, the F-score of each head. */
  runs: number[][];
}

function tableAt(percent: number, results: Result[], paperRows: string[][] = []): Table {
  const rows = results
    .filter((result) => (result.percent ?? percent) === percent)
    .map(({ name, runs }) => [name, ...PAPER_HEADS.map((_, head) => withSpread(runs.map((run) => run[head])))]);
  const title = `F-score with ${percent} % of faults labelled, and no healthy label`;
  return { title, columns: ['Method', ...PAPER_HEADS], rows: [...rows, ...paperRows] };
}

function figureOf(percents: number[], results: Result[]): Figure {
  const points = percents.flatMap((x) =>
    results
      .filter(({ percent }) => (percent ?? x) === x)
      .flatMap(({ name, runs }) =>
        PAPER_HEADS.map((panel, head) => ({ x, y: mean(runs.map((run) => run[head])), series: name, panel })),
      ),
  );
  const labels = { xLabel: 'Faults labelled, %', yLabel: 'F-score', logX: true };
  return { kind: 'lines', name: 'mlrf-label-share', title: 'F-score against label share', ...labels, points };
}

/** As in the paper, the data are fixed and each run draws its labels afresh. */
export const reproduce: Experiment = async ({ quick, seed, onProgress }) => {
  const { classSize, testSize, runs, percents, schedule } = quick ? QUICK : FULL;
  const random = new Random(seed);
  const [training, test] = [simulatePaperSet(classSize, random.fork()), simulatePaperSet(testSize, random.fork())];
  const data = { training, test, scaling: fitScaling(training.samples) };
  const trialAt = (percent: number): Trial => {
    return { ...data, labels: drawLabels(training.classes, percent / 100, random), random: random.fork() };
  };

  const everyShare: Record<string, Entry> = {
    MLRf: entryOf(contenders.mlrf),
    MLR: entryOf(contenders.mlr),
    'Naive PU': entryOf(contenders.naivePu),
    'Tiny supervised': entryOf(contenders.tinySupervised),
    'k-means': entryOf(contenders.kMeans(trialAt(0))),
  };
  const atClaim: Record<string, Entry> = {
    'The product, from scratch': product,
    ...(quick ? {} : { 'MLRf, k and p by held-out likelihood': entryOf(contenders.chosenMlrf) }),
    ...(quick ? {} : { 'MLRf, PCA to 99 %': entryOf(contenders.mlrfWithPca) }),
    [`MLRf, stochastic, ${schedule.epochs} epochs`]: entryOf(contenders.stochasticMlrf(schedule)),
  };
  const stages: { percent: number | null; entries: Record<string, Entry>; cost: number }[] = [
    { percent: CLAIM_PERCENT, entries: { ...atClaim, ...everyShare }, cost: 12 },
    ...percents.map((percent) => ({ percent, entries: everyShare, cost: 1 })),
    {
      percent: null,
      entries: { Oracle: entryOf(contenders.oracle), "Oracle with MLRf's terms": entryOf(contenders.polynomialOracle) },
      cost: 1,
    },
  ];

  const results: Result[] = [];
  const work = sum(stages.map(({ cost }) => cost));
  let done = 0;
  for (const { percent, entries, cost } of stages) {
    const trials = percent === null ? [trialAt(0)] : Array.from({ length: runs }, () => trialAt(percent));
    const ofStage = Object.keys(entries).map((name): Result => ({ name, percent, runs: [] }));
    for (const trial of trials) {
      for (const result of ofStage) result.runs.push(await entries[result.name](trial));
      done += cost / trials.length;
      onProgress(Math.min(1, done / work));
    }
    results.push(...ofStage);
  }
  return {
    data:
      `Simulated: five classes of ${classSize} curves of one module, scored on ${test.classes.length} further curves, ` +
      `over ${runs} draw(s) of labels. The paper's data are not available, so its figures are not comparable with ours.`,
    tables: [tableAt(CLAIM_PERCENT, results), tableAt(PAPER_PERCENT, results, PAPER_ROWS)],
    figures: [figureOf(percents, results)],
  };
};
