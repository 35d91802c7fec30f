import { setImmediate } from 'node:timers/promises';
import { Twin } from '../../models/physics/twin.ts';
import { Random } from '../random.ts';
import type { ConfusionFigure, Experiment, PointFigure, Table } from '../reproduce/experiment.ts';
import { withSpread } from '../reproduce/spread.ts';
import { confusionCounts } from '../scores.ts';
import type { Objectives } from './nsga.ts';
import { PAPER_BANDS, PAPER_CLASSES, PAPER_STRING, simulateBand } from './paper-plant.ts';
import { PART_NAMES, splitFront, UNLABELLED } from './sharing.ts';
import { accuracyOf, nearestLabelTrial, paperTrial, productTrial, type Trial } from './trials.ts';

const RUNS = 10;
/** The bands of the paper's Figures 3 and 4, counted from 1. The quick form runs only these. */
const SHOWN_BANDS = [3, 5];

interface Run {
  paper: Trial;
  front: Objectives[];
  unscaled: Trial;
  nearestLabel: Trial;
  product: Trial;
}

interface BandResult {
  number: number;
  runs: Run[];
}

function runOnce(number: number, random: Random): Run {
  const rows = simulateBand(PAPER_BANDS[number - 1], random);
  const { front, ...paper } = paperTrial(rows, random);
  const { truth, predicted } = paperTrial(rows, random, (attributes) => attributes);
  return {
    paper,
    front: front.map(({ compactness, connectivity }) => ({ compactness, connectivity })),
    unscaled: { truth, predicted },
    nearestLabel: nearestLabelTrial(rows),
    product: productTrial(rows, new Twin(PAPER_STRING), random),
  };
}

function accuracyTable(results: BandResult[]): Table {
  const rows = results.map(({ number, runs }) => {
    const { irradiance, accuracy } = PAPER_BANDS[number - 1];
    const [paper, ...others] = (['paper', 'unscaled', 'nearestLabel', 'product'] as const).map((method) =>
      runs.map((run) => accuracyOf(run[method])),
    );
    return [
      String(number),
      irradiance.map(Math.round).join(' to '),
      accuracy,
      withSpread(paper, 4),
      Math.min(...paper).toFixed(4),
      ...others.map((accuracies) => withSpread(accuracies, 4)),
    ];
  });
  return {
    title: 'Accuracy on the unlabelled rows, with a fifth labelled',
    columns: [
      'Band',
      'W/m²',
      'Paper (measured)',
      'MECA, standardised',
      'Its worst run',
      'MECA, unscaled',
      'Nearest label',
      'suggest, by string',
    ],
    rows,
  };
}

function frontFigure(results: BandResult[]): PointFigure {
  const points = results.flatMap(({ number, runs }) =>
    splitFront(runs[0].front).flatMap((part, index) =>
      part.map(({ compactness: x, connectivity: y }) => ({ x, y, series: PART_NAMES[index], panel: `Band ${number}` })),
    ),
  );
  const title = 'The Pareto front, in its three parts';
  return { kind: 'scatter', name: 'pareto-front', title, xLabel: 'Compactness', yLabel: 'Connectivity', points };
}

function confusionFigure({ number, runs }: BandResult): ConfusionFigure {
  const truth = runs.flatMap(({ paper }) => paper.truth);
  const predicted = runs.flatMap(({ paper }) => paper.predicted);
  const classes = predicted.includes(UNLABELLED) ? [...PAPER_CLASSES, 'no suggestion'] : PAPER_CLASSES;
  const columns = predicted.map((classIndex) => (classIndex === UNLABELLED ? PAPER_CLASSES.length : classIndex));
  const counts = confusionCounts(truth, columns, classes.length);
  return { kind: 'confusion', name: `confusion-band-${number}`, title: `Band ${number}, all runs`, classes, counts };
}

export const reproduce: Experiment = async ({ quick, seed, onProgress }) => {
  const random = new Random(seed);
  const numbers = quick ? SHOWN_BANDS : PAPER_BANDS.map((_, index) => index + 1);
  const runCount = quick ? 1 : RUNS;
  const results = numbers.map((number): BandResult => ({ number, runs: [] }));
  for (const [index, { number, runs }] of results.entries()) {
    while (runs.length < runCount) {
      runs.push(runOnce(number, random.fork()));
      onProgress((index + runs.length / runCount) / results.length);
      await setImmediate();
    }
  }
  const shown = results.filter(({ number }) => SHOWN_BANDS.includes(number));
  return {
    data:
      "Simulated: two strings of eight modules, with the bands and class counts of the paper's Table 1, drawn anew for " +
      `each run (${runCount} a band). The paper's figures are from measured rows, so the two are not strictly comparable.`,
    tables: [accuracyTable(results)],
    figures: [frontFigure(shown), ...shown.map(confusionFigure)],
  };
};
