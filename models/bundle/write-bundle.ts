import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ModelError } from '../model-error.ts';
import {
  BUNDLE_FORMAT,
  bundleId,
  DAY_MODEL_FILE,
  DAY_MODEL_INPUT,
  type InputDefinition,
  MANIFEST_FILE,
  type Manifest,
  MODEL_INPUTS,
  MODEL_NAMES,
  type ModelEntry,
  type ModelName,
  sha256,
} from './manifest.ts';

export interface TrainedModel extends Pick<ModelEntry, 'classes' | 'elboThreshold' | 'scores'> {
  onnx: Uint8Array;
}

export interface TrainedBundle extends Pick<Manifest, 'trainedOn' | 'seed'> {
  models: Record<ModelName, TrainedModel>;
  dayModel: TrainedModel;
  report?: string;
}

export const REPORT_FILE = 'report.txt';

/** Refuses a folder that cannot be written, or whose replacement would lose anything but a bundle. */
export function checkBundleTarget(folder: string): void {
  const refusal = (problem: string): ModelError =>
    new ModelError('bad_bundle', `${folder} ${problem}. Give --out a new folder that you can write to.`);
  const ours = [MANIFEST_FILE, REPORT_FILE, DAY_MODEL_FILE, ...MODEL_NAMES.map((name) => `${name}.onnx`)];
  let files: string[];
  try {
    files = existsSync(folder) ? readdirSync(folder) : [];
    rmSync(makeStaging(resolve(folder)), { recursive: true });
  } catch (error) {
    throw refusal(`cannot hold a bundle (${(error as NodeJS.ErrnoException).code})`);
  }
  const stranger = files.find((file) => !ours.includes(file) || !files.includes(MANIFEST_FILE));
  if (stranger) throw refusal(`holds ${stranger}, which is no part of a bundle and would be lost`);
}

function makeStaging(target: string): string {
  mkdirSync(dirname(target), { recursive: true });
  return mkdtempSync(`${target}.partial-`);
}

/** Writes beside `folder` and then takes its place, so that an interrupted run leaves no half bundle there. */
export function writeBundle(folder: string, { trainedOn, seed, models, dayModel, report }: TrainedBundle): Manifest {
  checkBundleTarget(folder);
  const target = existsSync(folder) ? realpathSync(folder) : resolve(folder);
  const staging = makeStaging(target);
  const fresh = join(staging, 'new');
  mkdirSync(fresh);
  const write = (
    file: string,
    input: InputDefinition,
    { onnx, classes, elboThreshold, scores }: TrainedModel,
  ): ModelEntry => {
    writeFileSync(join(fresh, file), onnx, { flush: true });
    return { file, sha256: sha256(onnx), input, classes, elboThreshold, scores };
  };
  const entries = Object.fromEntries(
    MODEL_NAMES.map((name) => [name, write(`${name}.onnx`, MODEL_INPUTS[name], models[name])]),
  ) as Manifest['models'];
  const day = write(DAY_MODEL_FILE, DAY_MODEL_INPUT, dayModel);
  const manifest: Manifest = {
    ...{ formatVersion: BUNDLE_FORMAT, id: bundleId(entries), trainedOn, seed, models: entries },
    dayModel: { ...day, id: bundleId({ dayModel: day }) },
  };
  writeFileSync(join(fresh, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`, { flush: true });
  if (report) writeFileSync(join(fresh, REPORT_FILE), report, { flush: true });
  if (existsSync(target)) renameSync(target, join(staging, 'old'));
  renameSync(fresh, target);
  rmSync(staging, { recursive: true });
  return manifest;
}
