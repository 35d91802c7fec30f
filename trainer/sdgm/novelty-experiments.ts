// Section 4.3 of the paper, and a harder test: does the ELBO set apart a condition that the model never saw?
import { mean, median } from '../../models/numeric.ts';
import type { PointFigure, Reproduction, Table } from '../reproduce/experiment.ts';
import { withSpread } from '../reproduce/spread.ts';
import { auroc } from './auroc.ts';
import type { Inference } from './infer.ts';
import { CONDITION_NAMES } from './paper-data.ts';
import { accuracyOf, type Lesson, type Trial } from './trial.ts';

const STEPS = 2000;
const LABELS_EACH = 500;
const CONDITIONS = [...CONDITION_NAMES.keys()];
const HEALTHY = CONDITIONS.filter((condition) => ['N', 'C'].includes(CONDITION_NAMES[condition]));

function elbosOf(conditions: number[], inferences: Inference[], { test }: Trial): number[] {
  return inferences.filter((_, row) => conditions.includes(test[row].label)).map(({ elbo }) => elbo);
}

/** As in the paper, a condition that is still to come has one label, and no unlabelled reading. */
async function stageOf(
  trial: Trial,
  count: number,
): Promise<Record<'mlp' | 'sdgm' | 'seen' | 'unseen' | 'area', number>> {
  const lesson: Lesson = {
    inputs: 'complex',
    labelled: CONDITIONS.flatMap((condition) => trial.labelsOf(condition, condition < count ? LABELS_EACH : 1)),
    unlabelled: trial.training.filter(({ label }) => label < count),
  };
  const inferences = await trial.sdgm(lesson, STEPS);
  const [seen, unseen] = [CONDITIONS.slice(0, count), CONDITIONS.slice(count)].map((some) =>
    elbosOf(some, inferences, trial),
  );
  return {
    mlp: 100 * accuracyOf(await trial.baseline('mlp', lesson, STEPS / 2), trial.test),
    sdgm:
      100 *
      accuracyOf(
        inferences.map(({ label }) => label),
        trial.test,
      ),
    seen: median(seen),
    unseen: median(unseen),
    area: auroc(unseen, seen),
  };
}

/** Conditions are added in the order of Table 1. `onRun` is called after each trial of each stage. */
export async function addedOneAtATime(
  trials: Trial[],
  stages: number,
  onRun: () => void,
): Promise<Omit<Reproduction, 'data'>> {
  const rows: string[][] = [];
  const points: PointFigure['points'] = [];
  for (let count = 1; count <= stages; count++) {
    const runs: Awaited<ReturnType<typeof stageOf>>[] = [];
    for (const trial of trials) {
      runs.push(await stageOf(trial, count));
      onRun();
    }
    const [mlp, sdgm, seen, unseen, area] = (['mlp', 'sdgm', 'seen', 'unseen', 'area'] as const).map((key) =>
      runs.map((run) => run[key]),
    );
    rows.push([
      CONDITION_NAMES[count - 1],
      ...[mlp, sdgm, seen, unseen].map((values) => withSpread(values, 1)),
      withSpread(area),
    ]);
    points.push({ x: count, y: mean(mlp), series: 'MLP' }, { x: count, y: mean(sdgm), series: 'SDGM' });
  }
  const title = 'Conditions added one at a time';
  const columns = ['Added', 'MLP, %', 'SDGM, %', 'Median ELBO, added', 'Median ELBO, to come', 'AUROC'];
  return {
    tables: [{ title: `${title} (the paper plots these, and draws its line at −60 nats)`, columns, rows }],
    figures: [
      {
        kind: 'lines',
        name: 'sdgm-added-conditions',
        title,
        xLabel: 'Conditions added',
        yLabel: 'Accuracy on all ten, %',
        points,
      },
    ],
  };
}

/** For any other condition, its AUROC against those that one model was trained on. */
async function separationFrom(seen: number[], trial: Trial): Promise<(condition: number) => number> {
  const labelled = trial.training.filter(({ label }) => seen.includes(label));
  const inferences = await trial.sdgm({ inputs: 'complex', labelled, unlabelled: [] }, STEPS);
  return (condition) => auroc(elbosOf([condition], inferences, trial), elbosOf(seen, inferences, trial));
}

/** `onRun` is called once a trial, and once more for each of its conditions. */
export async function neverSeen(trials: Trial[], names: readonly string[], onRun: () => void): Promise<Table> {
  const fromHealthy: ((condition: number) => number)[] = [];
  for (const trial of trials) {
    fromHealthy.push(await separationFrom(HEALTHY, trial));
    onRun();
  }
  const rows: string[][] = [];
  for (const condition of CONDITIONS.filter((index) => names.includes(CONDITION_NAMES[index]))) {
    const fromOthers: number[] = [];
    for (const trial of trials) {
      fromOthers.push((await separationFrom(CONDITIONS.toSpliced(condition, 1), trial))(condition));
      onRun();
    }
    const healthyCell = HEALTHY.includes(condition) ? '' : withSpread(fromHealthy.map((areaOf) => areaOf(condition)));
    rows.push([CONDITION_NAMES[condition], healthyCell, withSpread(fromOthers)]);
  }
  const columns = ['Never seen', 'Trained on healthy readings (N and C)', 'Trained on the other nine'];
  return { title: 'AUROC of the ELBO, for a condition with no sample in training', columns, rows };
}
