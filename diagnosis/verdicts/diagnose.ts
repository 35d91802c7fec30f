import type { Prediction, Probabilities } from '../../models/bundle/classifier.ts';
import { MODEL_NAMES, type ModelName } from '../../models/bundle/manifest.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import type { Twin } from '../../models/physics/twin.ts';
import { type Plant, twinOf } from '../../models/plant-description.ts';
import type { Observation } from '../observation.ts';
import { rounded } from '../units.ts';
import type { Verdict } from '../verdict.ts';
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

function verdictOf(
  { sample }: Observation,
  assessment: Assessment,
  outputs: Outputs,
  twin: Twin,
  bundle: Bundle,
): Verdict {
  const { measured, expected, basis, ruling } = assessment;
  const [cnn, mlrf, sdgm] = [
    outputs.cnn,
    outputs.mlrfCurve ?? outputs.mlrfReading,
    outputs.sdgm ?? outputs.sdgmBare,
  ].map((output) => output && toMillionths(output));
  const keyPoints = expected && {
    voc: expected.voc,
    isc: expected.isc,
    vmp: expected.vmp,
    imp: expected.imp,
    pmp: expected.pmp,
  };
  const models: Verdict['models'] = {};
  if (cnn) models.cnn = cnn;
  if (mlrf) models.mlrf = mlrf;
  if (sdgm) models.sdgm = sdgm;
  const opinions = {
    models,
    ...familiarity(outputs, bundle),
  };
  const { verdict, cause, confidence, reason } = ruling ?? conclude(assessment, opinions, twin.design);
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
    calibration: null,
    accumulated: false,
    models,
    elbo: opinions.elbo,
    unfamiliar: opinions.unfamiliar,
    bundle: bundle.manifest.id,
  };
  return sample.kind === 'curve' ? Object.assign(whole, curveFigures(assessment, twin)) : whole;
}

/** A verdict, with what it was drawn from. */
export interface Diagnosis extends Pick<Assessment, 'curve' | 'expected'> {
  sample: Observation['sample'];
  twin: Twin;
  verdict: Verdict;
}

/** Judges each sample by itself: gate, twin, model inputs, models, verdict. It reads no label. */
export async function diagnose(observations: Observation[], site: Plant, bundle: Bundle): Promise<Diagnosis[]> {
  const twins = observations.map(({ sample }) => twinOf(site, sample.string));
  const assessments = observations.map((observation, row) => assess(observation, twins[row]));
  const outputs = await runModels(assessments, bundle);
  return observations.map((observation, row) => {
    const { curve, expected } = assessments[row];
    const verdict = verdictOf(observation, assessments[row], outputs[row], twins[row], bundle);
    return { sample: observation.sample, twin: twins[row], curve, expected, verdict };
  });
}
