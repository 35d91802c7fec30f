import { Classifier } from '../../models/bundle/classifier.ts';
import type { TrainedModel } from '../../models/bundle/write-bundle.ts';
import { NORMAL, SAMPLE_CLASSES } from '../../models/classes.ts';
import { Random } from '../random.ts';
import { scoreClasses } from '../scores.ts';
import { type SimulatedSdgmInputs, simulateSdgmInputs } from '../synthetic/simulate.ts';
import { fitSdgm, type Schedule } from './fit.ts';
import { untrainedSdgm } from './networks.ts';
import { COLUMNS, elboThresholdOf, exportSdgm, productArchitecture, type SdgmName } from './product.ts';

/** Every simulated reading has its label, so the unlabelled bound has nothing to add. */
const SCHEDULE: Omit<Schedule, 'steps'> = {
  labelledRows: 128,
  unlabelledRows: 0,
  learningRate: 0.005,
  warmUp: 0.1,
  alpha: 3,
  labelledWeight: 1,
};
const TEST_DATA = 'Simulated: strings and module types that were not trained on, 10 to 1,400 W/m²';
const HELD_OUT_SHARE = 0.15;
const BARE_FAULTS_KEPT = 0.25;

/** With no weather, shade looks like a dull day. Faults are thinned out, so that doubt falls on the side of health. */
function mixFor(name: SdgmName, readings: SimulatedSdgmInputs[], random: Random): SimulatedSdgmInputs[] {
  return name === 'sdgm'
    ? readings
    : readings.filter(({ label }) => label === NORMAL || random.chance(BARE_FAULTS_KEPT));
}

async function pretrainOne(
  name: SdgmName,
  readings: SimulatedSdgmInputs[][],
  steps: number,
  random: Random,
): Promise<TrainedModel> {
  const [training, test] = readings.map((set) => mixFor(name, set, random));
  const classes = [...SAMPLE_CLASSES];
  const examples = training.map((reading) => ({ sample: reading[name], label: classes.indexOf(reading.label) }));
  const heldOut = examples.splice(0, Math.ceil(HELD_OUT_SHARE * examples.length)).map(({ sample }) => sample);
  const sources = { labelled: () => random.pick(examples), unlabelled: () => random.pick(examples).sample };
  const start = untrainedSdgm(productArchitecture(name, classes.length), random);
  const model = await fitSdgm(start, sources, { ...SCHEDULE, steps }, random);

  const onnx = exportSdgm(model);
  const classifier = await Classifier.open(onnx, [COLUMNS[name].length], classes);
  const outputs = await classifier.classify(test.map((reading) => reading[name])).finally(() => classifier.release());
  const labels = test.map(({ label }) => label);
  const scores = scoreClasses(TEST_DATA, labels, outputs);
  return { onnx, classes, elboThreshold: await elboThresholdOf(model, heldOut), scores };
}

export interface SdgmPretrainingSize {
  sdgmSamples: number;
  sdgmSteps: number;
  testSamples: number;
}

/** Both models, from simulation alone. */
export async function pretrainSdgm(
  seed: number,
  { sdgmSamples, sdgmSteps, testSamples }: SdgmPretrainingSize,
  progress: (message: string) => void,
): Promise<Record<SdgmName, TrainedModel>> {
  // A stream apart from the other models', so that they can change without changing these.
  const random = new Random(~seed);
  progress(`simulating ${sdgmSamples} readings for SDGM`);
  const readings = [sdgmSamples, testSamples].map((count) => simulateSdgmInputs(count, random.fork()));
  const pretrained = (name: SdgmName): Promise<TrainedModel> => {
    progress(`${name}: ${sdgmSteps} steps`);
    return pretrainOne(name, readings, sdgmSteps, random.fork());
  };
  return { sdgm: await pretrained('sdgm'), sdgmBare: await pretrained('sdgmBare') };
}
