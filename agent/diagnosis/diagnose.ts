import type { Prediction } from '../../models/bundle/classifier.ts';
import { MODEL_NAMES, type ModelName } from '../../models/bundle/manifest.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import type { Site, SiteString } from '../site/site.ts';
import { type Assessment, assess } from './assess.ts';
import { chooseForCurve, chooseForReading } from './choose-class.ts';
import type { Observation } from './observation.ts';
import { significant } from './units.ts';
import type { Conclusion, Verdict } from './verdict.ts';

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

function conclude({ outcome }: Assessment, { cnn, mlrfReading }: Outputs): Conclusion {
  if (typeof outcome !== 'function') return outcome;
  const { verdict, confidence } = cnn
    ? chooseForCurve(cnn.probabilities)
    : chooseForReading((mlrfReading as Prediction).probabilities);
  return { verdict, cause: null, confidence: Number(confidence.toFixed(3)), reason: outcome(verdict) };
}

function mapNumbers<T extends Record<string, number | null>>(values: T, change: (value: number) => number): T {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, value && change(value)])) as T;
}

function familiarity(outputs: Outputs, { manifest }: Bundle): Pick<Verdict, 'elbo' | 'unfamiliar'> {
  const name = outputs.sdgm ? 'sdgm' : 'sdgmBare';
  const exact = outputs[name]?.elbo ?? null;
  if (exact === null) return { elbo: null, unfamiliar: null };
  const elbo = Number(exact.toFixed(2));
  return { elbo, unfamiliar: elbo < (manifest.models[name].elboThreshold as number) };
}

function verdictOf({ sample }: Observation, assessment: Assessment, outputs: Outputs, bundle: Bundle): Verdict {
  const { measured, expected } = assessment;
  const [cnn, mlrf, sdgm] = [
    outputs.cnn,
    outputs.mlrfCurve ?? outputs.mlrfReading,
    outputs.sdgm ?? outputs.sdgmBare,
  ].map((output) => output && mapNumbers(output.probabilities, (value) => Math.round(value * 1e6) / 1e6));
  const keyPoints = expected && {
    voc: expected.voc,
    isc: expected.isc,
    vmp: expected.vmp,
    imp: expected.imp,
    pmp: expected.pmp,
  };
  return {
    kind: sample.kind,
    id: sample.kind === 'curve' ? sample.id : null,
    time: new Date(sample.time).toISOString(),
    string: sample.string,
    ...conclude(assessment, outputs),
    irradiance: sample.irradiance,
    moduleTemp: sample.moduleTemp,
    measured: mapNumbers(measured, (value) => significant(value, 7)),
    expected: keyPoints && mapNumbers(keyPoints, (value) => significant(value, 5)),
    models: { ...(cnn && { cnn }), ...(mlrf && { mlrf }), ...(sdgm && { sdgm }) },
    ...familiarity(outputs, bundle),
    bundle: bundle.manifest.id,
  };
}

/** The one pipeline, for live devices and for files: gate, twin, model inputs, models, verdict. It reads no label. */
export async function diagnose(observations: Observation[], site: Site, bundle: Bundle): Promise<Verdict[]> {
  const assessments = observations.map((observation) =>
    assess(observation, (site.strings.get(observation.sample.string) as SiteString).twin),
  );
  const outputs = await runModels(assessments, bundle);
  return observations.map((observation, row) => verdictOf(observation, assessments[row], outputs[row], bundle));
}
