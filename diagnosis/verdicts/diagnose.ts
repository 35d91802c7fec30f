import type { Prediction, Probabilities } from '../../models/bundle/classifier.ts';
import { MODEL_NAMES, type ModelName } from '../../models/bundle/manifest.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import type { Twin } from '../../models/physics/twin.ts';
import { type Plant, twinOf } from '../../models/plant-description.ts';
import type { Context } from '../gate/survey.ts';
import type { Observation } from '../observation.ts';
import { rounded } from '../units.ts';
import type { Conclusion, Verdict } from '../verdict.ts';
import { type Assessment, assess } from './assess.ts';
import { conclude } from './conclude.ts';
import { curveFigures } from './curve-figures.ts';

type Outputs = Partial<Record<ModelName, Prediction>>;

/** The model that does without the weather runs only where there is none. */
function inputFor(name: ModelName, { inputs }: Assessment): Float32Array | undefined {
  return name === 'sdgmBare' && inputs.sdgm ? undefined : inputs[name];
}

/** Runs each model once, on all the samples that have its input. */
async function runModels(assessments: Assessment[], bundle: Bundle): Promise<Outputs[]> {
  const outputs = assessments.map((): Outputs => ({}));
  for (const name of MODEL_NAMES) {
    const rows = assessments.flatMap((assessment, row) => {
      const input = inputFor(name, assessment);
      return input ? [{ row, input }] : [];
    });
    const results = await bundle.models[name].predict(rows.map(({ input }) => input));
    for (const [index, { row }] of rows.entries()) outputs[row][name] = results[index];
  }
  return outputs;
}

function familiarity(outputs: Outputs, { manifest }: Bundle): Pick<Verdict, 'elbo' | 'unfamiliar'> {
  const name = outputs.sdgm ? 'sdgm' : 'sdgmBare';
  const exact = outputs[name]?.elbo ?? null;
  if (exact === null) return { elbo: null, unfamiliar: null };
  const elbo = Math.round(100 * exact) / 100;
  return { elbo, unfamiliar: elbo < (manifest.models[name].elboThreshold as number) };
}

function toMillionths({ probabilities }: Prediction): Probabilities {
  const copy = { ...probabilities };
  for (const name in copy) copy[name] = Math.round(copy[name] * 1e6) / 1e6;
  return copy;
}

function opinionsOf(outputs: Outputs, bundle: Bundle): Examination['opinions'] {
  const [mlrf, sdgm] = [outputs.mlrfCurve ?? outputs.mlrfReading, outputs.sdgm ?? outputs.sdgmBare];
  const models: Verdict['models'] = {};
  if (outputs.cnn) models.cnn = toMillionths(outputs.cnn);
  if (mlrf) models.mlrf = toMillionths(mlrf);
  if (sdgm) models.sdgm = toMillionths(sdgm);
  return { models, ...familiarity(outputs, bundle) };
}

/** What the gate and the models make of one sample. */
export interface Examination {
  sample: Observation['sample'];
  twin: Twin;
  assessment: Assessment;
  opinions: Pick<Verdict, 'models' | 'elbo' | 'unfamiliar'>;
  conclusion: Conclusion;
  bundle: string;
}

/** Gate, twin, model inputs and models, for each sample. It reads no label. */
export async function examine(
  observations: Observation[],
  plant: Plant,
  bundle: Bundle,
  contexts: (Context | undefined)[] = [],
): Promise<Examination[]> {
  const twins = observations.map(({ sample }) => twinOf(plant, sample.string));
  const assessments = observations.map((observation, row) => assess(observation, twins[row], contexts[row]));
  const outputs = await runModels(assessments, bundle);
  return observations.map(({ sample }, row) => {
    const [twin, assessment, opinions] = [twins[row], assessments[row], opinionsOf(outputs[row], bundle)];
    const conclusion = assessment.ruling ?? conclude(assessment, opinions, twin.design, contexts[row]);
    return { sample, twin, assessment, opinions, conclusion, bundle: bundle.manifest.id };
  });
}

/** `accumulated` is what many sweeps together show, where this one alone would pass. */
export function verdictOf(
  { sample, twin, assessment, opinions, conclusion, bundle }: Examination,
  calibration: Verdict['calibration'] = null,
  accumulated: Conclusion | null = null,
): Verdict {
  const { measured, expected, basis } = assessment;
  const { verdict, cause, confidence, reason } = accumulated ?? conclusion;
  const keyPoints = expected && {
    voc: expected.voc,
    isc: expected.isc,
    vmp: expected.vmp,
    imp: expected.imp,
    pmp: expected.pmp,
  };
  const whole: Verdict = {
    kind: sample.kind,
    id: sample.kind === 'curve' ? sample.id : null,
    time: new Date(sample.time).toISOString(),
    string: sample.string,
    verdict,
    cause,
    confidence,
    reason,
    irradiance: sample.irradiance,
    moduleTemp: sample.moduleTemp,
    measured: rounded(measured, 7),
    expected: keyPoints && rounded(keyPoints, 5),
    basis,
    calibration,
    accumulated: accumulated !== null,
    models: opinions.models,
    elbo: opinions.elbo,
    unfamiliar: opinions.unfamiliar,
    bundle,
  };
  return sample.kind === 'curve' ? Object.assign(whole, curveFigures(assessment, twin)) : whole;
}

/** A verdict, with what it was drawn from. */
export interface Diagnosis extends Pick<Assessment, 'curve' | 'expected'> {
  sample: Observation['sample'];
  twin: Twin;
  verdict: Verdict;
}

/** Judges each sample by itself, with no neighbour and no past. */
export async function diagnose(observations: Observation[], plant: Plant, bundle: Bundle): Promise<Diagnosis[]> {
  return (await examine(observations, plant, bundle)).map((examination) => {
    const { sample, twin, assessment } = examination;
    return { sample, twin, curve: assessment.curve, expected: assessment.expected, verdict: verdictOf(examination) };
  });
}
