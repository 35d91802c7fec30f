import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ANY_FAULT, NORMAL } from '../classes.ts';
import { ModelError } from '../model-error.ts';
import { Classifier } from './classifier.ts';
import {
  BUNDLE_FORMAT,
  bundleId,
  DAY_MODEL_INPUT,
  type InputDefinition,
  MANIFEST_FILE,
  type Manifest,
  MODEL_INPUTS,
  MODEL_NAMES,
  type ModelEntry,
  type ModelName,
  manifestSchema,
  sha256,
} from './manifest.ts';
import { onnxRuntime } from './runtime.ts';
import type { TrainedModel } from './write-bundle.ts';

export const SHIPPED_BUNDLE = join(dirname(createRequire(import.meta.url).resolve('#package')), 'models', 'shipped');

export interface Bundle {
  manifest: Manifest;
  models: Record<ModelName, Classifier>;
  /** Names the cause of a loss from a string's day. */
  dayModel: Classifier;
}

function refusal(folder: string, file: string, problem: string): ModelError {
  return new ModelError(
    'bad_bundle',
    `The model bundle ${folder} is refused: ${file} ${problem}. Restore the bundle from a copy, or reinstall ` +
      'Stringwatch to get the shipped one back.',
  );
}

function readPart(folder: string, file: string): Buffer {
  try {
    return readFileSync(join(folder, file));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw refusal(folder, file, code === 'ENOENT' ? 'is missing' : `cannot be read (${code})`);
  }
}

export function readManifest(folder: string): Manifest {
  const refuse = (problem: string): ModelError => refusal(folder, MANIFEST_FILE, problem);
  const text = readPart(folder, MANIFEST_FILE).toString();
  let json: { formatVersion?: unknown } | null;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw refuse('is not valid JSON');
  }
  if (typeof json?.formatVersion === 'number' && json.formatVersion > BUNDLE_FORMAT) {
    throw refuse(`has format ${json.formatVersion}, which needs a newer Stringwatch: this one reads ${BUNDLE_FORMAT}`);
  }
  const { data: manifest, error } = manifestSchema.safeParse(json);
  if (!manifest)
    throw refuse(`is wrong at ${error.issues[0].path.join('.') || 'its top'} (${error.issues[0].message})`);
  const check = (name: string, { input, file, sha256: hash }: ModelEntry, computed: InputDefinition): void => {
    if (sha256(readPart(folder, file)) !== hash) {
      throw refusal(folder, file, `is damaged: its hash is not the one in ${MANIFEST_FILE}`);
    }
    if (!isDeepStrictEqual(input, computed)) {
      throw refuse(`defines an input for ${name} that this release does not compute`);
    }
  };
  for (const name of MODEL_NAMES) {
    const { classes, elboThreshold } = manifest.models[name];
    check(name, manifest.models[name], MODEL_INPUTS[name]);
    const required = name.startsWith('mlrf') ? ANY_FAULT : NORMAL;
    if (!classes.includes(required)) throw refuse(`lacks the class ${required} for ${name}`);
    if (name.startsWith('sdgm') && elboThreshold === undefined) throw refuse(`lacks the elboThreshold for ${name}`);
  }
  const { dayModel } = manifest;
  if (dayModel) check('dayModel', dayModel, DAY_MODEL_INPUT);
  if (bundleId(manifest.models) !== manifest.id || (dayModel && bundleId({ dayModel }) !== dayModel.id))
    throw refuse('was changed: its id does not fit its classes and hashes');
  return manifest;
}

/** A checked bundle's models as `writeBundle` takes them, to train from or to carry over. */
export function readTrainedModels(folder: string = SHIPPED_BUNDLE): Record<ModelName, TrainedModel> {
  const entries = Object.entries(readManifest(folder).models).map(
    ([name, { file, classes, elboThreshold, scores }]) => [
      name,
      { onnx: readPart(folder, file), classes, elboThreshold, scores },
    ],
  );
  return Object.fromEntries(entries);
}

/** The bundle's own day model, or else the shipped one, with the folder that holds it. */
function findDayModel(folder: string, { dayModel }: Manifest): [folder: string, entry: ModelEntry] {
  if (dayModel) return [folder, dayModel];
  const shipped = readManifest(SHIPPED_BUNDLE).dayModel;
  if (shipped) return [SHIPPED_BUNDLE, shipped];
  throw refusal(SHIPPED_BUNDLE, MANIFEST_FILE, 'names no day model');
}

/** The same for its day model. */
export function readTrainedDayModel(folder: string = SHIPPED_BUNDLE): TrainedModel {
  const [home, { file, classes, scores }] = findDayModel(folder, readManifest(folder));
  return { onnx: readPart(home, file), classes, scores };
}

/** Checks a bundle against its manifest, and tries each model once, so that a bad one fails here and not in a poll. */
export async function readBundle(folder: string = SHIPPED_BUNDLE): Promise<Bundle> {
  const manifest = readManifest(folder);
  // A runtime that cannot load is no fault of the bundle.
  onnxRuntime();
  const open = async (home: string, { file, input, classes, elboThreshold }: ModelEntry): Promise<Classifier> => {
    try {
      const classifier = await Classifier.open(readPart(home, file), input.shape, classes);
      const [trial] = await classifier.predict([new Float32Array(input.shape.reduce((a, b) => a * b)).fill(1)]);
      if (!Object.values(trial.probabilities).every((value) => value >= 0 && value <= 1))
        throw new Error('it gives no probabilities');
      if (elboThreshold !== undefined && !Number.isFinite(trial.elbo)) throw new Error('it gives no ELBO');
      return classifier;
    } catch (error) {
      throw refusal(home, file, `does not run (${(error as Error).message})`);
    }
  };
  const models = await Promise.all(MODEL_NAMES.map(async (name) => [name, await open(folder, manifest.models[name])]));
  return { manifest, models: Object.fromEntries(models), dayModel: await open(...findDayModel(folder, manifest)) };
}

export async function releaseBundle({ models, dayModel }: Bundle): Promise<void> {
  await Promise.all([...Object.values(models), dayModel].map((model) => model.release()));
}
