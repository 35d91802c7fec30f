import { Classifier } from '../../models/bundle/classifier.ts';
import { DAY_MODEL_INPUT } from '../../models/bundle/manifest.ts';
import type { TrainedModel } from '../../models/bundle/write-bundle.ts';
import { DAY_CLASSES } from '../../models/classes.ts';
import { exportMlrf } from '../mlrf/export-mlrf.ts';
import { fitHead, type Head, type MlrfSettings } from '../mlrf/mlrf.ts';
import { fitScaling } from '../mlrf/terms.ts';
import { Random } from '../random.ts';
import { scoreHeads } from '../scores.ts';
import { type StringDayExample, simulateStringDays } from './string-days.ts';

const SETTINGS: MlrfSettings = { enhancedShare: 1, degree: 3, penalty: 3 };
/** MLR takes no healthy label, and needs some faults unlabelled to estimate c. */
const LABELLED_SHARE = 0.9;
/** Test plants, as a share of those that are trained on. */
const TEST_SHARE = 0.15;
const REPORT_EVERY = 50;

export async function fitDayModel(
  [training, test]: StringDayExample[][],
  random: Random,
  settings = SETTINGS,
): Promise<TrainedModel> {
  const samples = training.map(({ features }) => features);
  const scaling = fitScaling(samples);
  const isLabelled = training.map(() => random.chance(LABELLED_SHARE));
  const heads: Head[] = [];
  // A few plants may lack the rare causes.
  const classes = DAY_CLASSES.filter((name) => training.some(({ label }, row) => isLabelled[row] && label === name));
  for (const name of classes) {
    const labelled = Uint8Array.from(training, ({ label }, row) => Number(isLabelled[row] && label === name));
    heads.push(await fitHead(samples, labelled, scaling, settings));
  }
  const model = { onnx: exportMlrf(scaling, heads), classes };
  const classifier = await Classifier.open(model.onnx, DAY_MODEL_INPUT.shape, model.classes);
  const outputs = await classifier.classify(test.map(({ features }) => features)).finally(() => classifier.release());
  const labels = test.map(({ label }) => label);
  return { ...model, scores: scoreHeads('Simulated: single days of plants that were not trained on', labels, outputs) };
}

/** Trains the heads that name the cause of a loss, on this many simulated plants. */
export async function pretrainDayModel(
  seed: number,
  plants: number,
  progress: (message: string) => void,
): Promise<TrainedModel> {
  const random = new Random(seed);
  const all = Math.ceil(plants * (1 + TEST_SHARE));
  const days: StringDayExample[][] = [];
  while (days.length < all) {
    if (days.length % REPORT_EVERY === 0) progress(`simulating plants: ${days.length} of ${all}`);
    days.push(await simulateStringDays(random.fork()));
  }
  progress('dayModel: fitting the heads');
  return fitDayModel([days.slice(0, plants).flat(), days.slice(plants).flat()], random);
}
