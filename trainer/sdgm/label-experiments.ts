// Sections 4.1 and 4.2 of the paper: accuracy with every label, and with few.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { mean } from '../../models/numeric.ts';
import type { Figure, PointFigure, Reproduction, Table } from '../reproduce/experiment.ts';
import { withSpread } from '../reproduce/spread.ts';
import { confusionCounts } from '../scores.ts';
import type { Inference } from './infer.ts';
import { CONDITION_NAMES } from './paper-data.ts';
import { accuracyOf, CASE_TITLES, type InputCase, type Lesson, type Trial } from './trial.ts';

const MODELS = ['Linear', 'MLP', 'SDGM'] as const;
type ModelTitle = (typeof MODELS)[number];

export interface Setting {
  inputs: InputCase;
  labels: number | 'all';
  trials: Trial[];
}

interface Run {
  predicted: Record<ModelTitle, number[]>;
  inferences: Inference[];
}

/** In %: linear, MLP, SDGM. */
const PAPER: Record<string, string> = {
  'simple all': '51.6, 77.8, 79.1',
  'complex all': '77.3, 89.1, 92.5',
  'simple 100': '35–45, 35–45, 55–60',
  'complex 1500': 'SDGM 93.1',
};

function lessonOf({ inputs, labels }: Setting, trial: Trial): Lesson {
  if (labels === 'all') return { inputs, labelled: trial.training, unlabelled: [] };
  const each = labels / CONDITION_NAMES.length;
  return {
    inputs,
    labelled: CONDITION_NAMES.flatMap((_, label) => trial.labelsOf(label, each)),
    unlabelled: trial.training,
  };
}

async function runOnce(setting: Setting, trial: Trial): Promise<Run> {
  const lesson = lessonOf(setting, trial);
  const [baselineSteps, sdgmSteps] = setting.labels === 'all' ? [5000, 5000] : [2000, 3000];
  const inferences = await trial.sdgm(lesson, sdgmSteps);
  const predicted = {
    Linear: await trial.baseline('linear', lesson, baselineSteps),
    MLP: await trial.baseline('mlp', lesson, baselineSteps),
    SDGM: inferences.map(({ label }) => label),
  };
  return { predicted, inferences };
}

const LATENT_POINTS = 600;

/** The first two principal components of z₁. */
function latentPoints({ inferences }: Run, { test }: Trial, panel: string): PointFigure['points'] {
  const latents = new Matrix(inferences.slice(0, LATENT_POINTS).map(({ z1 }) => [...z1])).center('column');
  const projected = latents.mmul(new SingularValueDecomposition(latents).rightSingularVectors);
  return projected.to2DArray().map(([x, y], row) => ({ x, y, series: CONDITION_NAMES[test[row].label], panel }));
}

function confusion({ predicted }: Run, { test }: Trial, model: ModelTitle, labels: Setting['labels']): Figure {
  return {
    kind: 'confusion',
    name: `sdgm-confusion-${model.toLowerCase()}-${labels}-labels`,
    title: `${model} with ${labels} labels and all six inputs`,
    classes: CONDITION_NAMES,
    counts: confusionCounts(
      test.map(({ label }) => label),
      predicted[model],
      CONDITION_NAMES.length,
    ),
  };
}

/** `onRun` is called after each trial of each setting. */
export async function labelExperiments(settings: Setting[], onRun: () => void): Promise<Omit<Reproduction, 'data'>> {
  const columns = ['Inputs', 'Labels', ...MODELS, 'Seeds where SDGM beats the MLP', 'Paper'];
  const supervised: Table = { title: 'Accuracy in %, with every label', columns, rows: [] };
  const semiSupervised: Table = { title: 'Accuracy in %, with few labels', columns, rows: [] };
  const [curves, latent]: PointFigure['points'][] = [[], []];
  const confusions: Figure[] = [];
  for (const setting of settings) {
    const { inputs, labels, trials } = setting;
    const runs: Run[] = [];
    for (const trial of trials) {
      runs.push(await runOnce(setting, trial));
      onRun();
    }
    const percents = MODELS.map((model) =>
      runs.map((run, seed) => 100 * accuracyOf(run.predicted[model], trials[seed].test)),
    );
    const wins = percents[2].filter((value, seed) => value > percents[1][seed]).length;
    const panel = CASE_TITLES[inputs];
    const cells = [...percents.map((values) => withSpread(values, 1)), `${wins} of ${runs.length}`];
    (labels === 'all' ? supervised : semiSupervised).rows.push([
      panel,
      String(labels),
      ...cells,
      PAPER[`${inputs} ${labels}`] ?? '',
    ]);

    if (inputs === 'product') continue;
    if (labels !== 'all')
      curves.push(...MODELS.map((series, at) => ({ x: labels, y: mean(percents[at]), series, panel })));
    if (labels !== 'all' && labels !== 100) continue;
    latent.push(...latentPoints(runs[0], trials[0], `${panel}, ${labels} labels`));
    if (inputs === 'complex')
      confusions.push(...(['MLP', 'SDGM'] as const).map((model) => confusion(runs[0], trials[0], model, labels)));
  }
  return {
    tables: [supervised, semiSupervised],
    figures: [
      {
        kind: 'lines',
        name: 'sdgm-accuracy',
        title: 'Accuracy against labels',
        xLabel: 'Labels',
        yLabel: 'Accuracy, %',
        points: curves,
      },
      {
        kind: 'scatter',
        name: 'sdgm-latent-space',
        title: 'The latent space z₁',
        xLabel: 'First principal component',
        yLabel: 'Second',
        points: latent,
      },
      ...confusions,
    ],
  };
}
