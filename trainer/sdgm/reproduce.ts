import { sum } from '../../models/numeric.ts';
import { Random } from '../random.ts';
import type { Experiment } from '../reproduce/experiment.ts';
import { labelExperiments, type Setting } from './label-experiments.ts';
import { addedOneAtATime, neverSeen } from './novelty-experiments.ts';
import { CONDITION_NAMES } from './paper-data.ts';
import { type InputCase, Trial } from './trial.ts';

const FULL = {
  size: { readings: 15_000, effort: 1, candidates: Infinity },
  seeds: 3,
  /** Which 100 labels are drawn matters most, so that setting gets more seeds. */
  seedsAt100: 5,
  casesAt100: ['simple', 'complex', 'product'] as InputCase[],
  moreLabels: [300, 500, 700, 900, 1100, 1300, 1500],
  stages: 6,
  heldOut: CONDITION_NAMES,
};
const QUICK: typeof FULL = {
  size: { readings: 4000, effort: 0.3, candidates: 1 },
  seeds: 1,
  seedsAt100: 1,
  casesAt100: ['simple', 'complex'],
  moreLabels: [],
  stages: 2,
  heldOut: ['PS7', 'IV'],
};

export const reproduce: Experiment = async ({ quick, seed, onProgress }) => {
  const { size, seeds, seedsAt100, casesAt100, moreLabels, stages, heldOut } = quick ? QUICK : FULL;
  const random = new Random(seed);
  const allTrials = Array.from({ length: seedsAt100 }, () => new Trial(random.fork(), size));
  const trials = allTrials.slice(0, seeds);
  const settings = casesAt100.flatMap((inputs): Setting[] => [
    { inputs, labels: 100, trials: allTrials },
    ...(inputs === 'product' ? [] : [...moreLabels, 'all' as const]).map((labels) => ({ inputs, labels, trials })),
  ]);
  const runs = sum(settings.map((setting) => setting.trials.length)) + seeds * (stages + heldOut.length + 1);
  let done = 0;
  const onRun = (): void => onProgress(++done / runs);

  const labels = await labelExperiments(settings, onRun);
  const added = await addedOneAtATime(trials, stages, onRun);
  return {
    data:
      `Simulated: ${size.readings} readings a seed of the paper's ten conditions on eight modules, a fifth of them to ` +
      "test on. The paper's own data is measured and not public, so compare the order of the models, not the figures.",
    tables: [...labels.tables, ...added.tables, await neverSeen(trials, heldOut, onRun)],
    figures: [...labels.figures, ...added.figures],
  };
};
