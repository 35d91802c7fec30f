import { mean } from '../../models/numeric.ts';
import { Random } from '../random.ts';
import type { ConfusionFigure, Experiment, PointFigure, Table } from '../reproduce/experiment.ts';
import { withSpread } from '../reproduce/spread.ts';
import { confusionCounts } from '../scores.ts';
import { type PaperCurves, paperCase, paperCurves } from './paper-data.ts';
import { PAPER_METHODS, PAPER_SCHEDULE, type Schedule, selfTrain } from './paper-schedule.ts';
import { accuracyOn, productTrial } from './product-trial.ts';

type MethodName = keyof typeof PAPER_METHODS;
const METHOD_NAMES = Object.keys(PAPER_METHODS) as MethodName[];

/** Table 5, by case. The paper shows CReST only as a figure. */
const PUBLISHED: Partial<Record<MethodName, string[]>> = {
  'Direct training': ['0.7061', '0.9928', '0.6667', '0.6667', '0.8288', '0.8220'],
  'Self-training': ['0.5012', '0.5034', '0.6667', '0.6667', '0.9997', '0.8836'],
  'Down-sampled': ['0.5004', '1.0000', '0.8040', '0.6667', '0.8493', '0.7508'],
  'FSR-SSL': ['0.9995', '1.0000', '0.9915', '1.0000', '1.0000', '0.9995'],
};

interface Plan {
  cases: number[];
  /** Every so many of the paper's conditions. */
  stride: number;
  schedule: Schedule;
  /** A run on the paper's schedule takes a minute or two, so the baselines get one each. */
  runs: { baselines: number; method: number; product: number };
}

const FULL: Plan = {
  cases: [1, 2, 3, 4, 5, 6],
  stride: 1,
  schedule: PAPER_SCHEDULE,
  runs: { baselines: 1, method: 2, product: 3 },
};
const QUICK: Plan = {
  cases: [6],
  stride: 7,
  schedule: { rounds: 3, epochs: 10 },
  runs: { baselines: 1, method: 1, product: 1 },
};

interface CaseResult {
  number: number;
  /** For each method, the accuracy of each run after each round. */
  byRound: Record<string, number[][]>;
  product: number[];
  confusion: ConfusionFigure;
}

const runsOf = (name: MethodName, { runs }: Plan): number => (name === 'FSR-SSL' ? runs.method : runs.baselines);

async function runCase(
  curves: PaperCurves,
  number: number,
  plan: Plan,
  seed: number,
  onRound: () => void,
): Promise<CaseResult> {
  // A run's seed fixes its split, so all methods see the same curves.
  const caseOf = (form: 'raw' | 'normalised', run: number): ReturnType<typeof paperCase> =>
    paperCase(curves, number, form, new Random(seed + run));
  const byRound: CaseResult['byRound'] = {};
  const [truth, predicted]: number[][] = [[], []];
  for (const name of METHOD_NAMES) {
    byRound[name] = [];
    for (let run = 0; run < runsOf(name, plan); run++) {
      const split = caseOf('raw', run);
      const rounds = await selfTrain(split, PAPER_METHODS[name], plan.schedule, new Random(seed + run).fork(), onRound);
      byRound[name].push(rounds.map((guesses) => accuracyOn(split, guesses)));
      if (name !== 'FSR-SSL') continue;
      truth.push(...split.test.labels);
      predicted.push(...rounds[rounds.length - 1]);
    }
  }
  const product: number[] = [];
  for (let run = 0; run < plan.runs.product; run++) {
    const split = caseOf('normalised', run);
    product.push(accuracyOn(split, await productTrial(split, seed + run)));
  }
  const { classes } = caseOf('raw', 0);
  const counts = confusionCounts(truth, predicted, classes.length);
  const title = `FSR-SSL on the paper's schedule, case ${number}, all runs`;
  return {
    number,
    byRound,
    product,
    confusion: { kind: 'confusion', name: `confusion-case-${number}`, title, classes, counts },
  };
}

function accuracyTable(results: CaseResult[]): Table {
  const rows = METHOD_NAMES.flatMap((name) => {
    const finals = results.map(({ byRound }) => byRound[name].map((rounds) => rounds[rounds.length - 1]));
    const published = PUBLISHED[name];
    return [
      [name, ...finals.map((runs) => withSpread(runs, 4))],
      ...(published ? [[`${name}, in the paper`, ...results.map(({ number }) => published[number - 1])]] : []),
    ];
  });
  return {
    title: 'Accuracy on the test curves',
    columns: ['Method', ...results.map(({ number }) => `Case ${number}`)],
    rows: [...rows, ['train --from-scratch', ...results.map(({ product }) => withSpread(product, 4))]],
  };
}

function roundsFigure(results: CaseResult[]): PointFigure {
  const points = results.flatMap(({ number, byRound }) =>
    Object.entries(byRound).flatMap(([series, runs]) =>
      runs[0].map((_, round) => ({
        x: round + 1,
        y: mean(runs.map((run) => run[round])),
        series,
        panel: `Case ${number}`,
      })),
    ),
  );
  return {
    kind: 'lines',
    name: 'accuracy-by-round',
    title: 'Accuracy by round',
    xLabel: 'Round',
    yLabel: 'Accuracy',
    points,
  };
}

export const reproduce: Experiment = async ({ quick, seed, onProgress }) => {
  const plan = quick ? QUICK : FULL;
  const { cases, schedule, runs } = plan;
  const curves = paperCurves(plan.stride);
  const allRounds = cases.length * schedule.rounds * ((METHOD_NAMES.length - 1) * runs.baselines + runs.method);
  let roundsDone = 0;
  const results: CaseResult[] = [];
  for (const number of cases) {
    results.push(await runCase(curves, number, plan, seed, () => onProgress(++roundsDone / (allRounds + 1))));
  }
  onProgress(1);
  return {
    data:
      `Simulated without noise, as in the paper: three strings of six modules, ${curves.normal.length} curves a class, ` +
      `${schedule.rounds} rounds of ${schedule.epochs} epochs. Runs a case: ${runs.baselines} of each baseline, ` +
      `${runs.method} of FSR-SSL, and ${runs.product} of the product's form, which takes twin-normalised curves.`,
    tables: [accuracyTable(results)],
    figures: [roundsFigure(results), ...results.map(({ confusion }) => confusion)],
  };
};
