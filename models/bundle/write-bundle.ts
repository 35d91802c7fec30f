import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import {
  BUNDLE_FORMAT,
  bundleId,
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
}

/** Writes beside `folder` and then takes its place, so that an interrupted run leaves no half bundle there. */
export function writeBundle(folder: string, { trainedOn, seed, models }: TrainedBundle): Manifest {
  const target = resolve(folder);
  mkdirSync(dirname(target), { recursive: true });
  const staging = mkdtempSync(`${target}.partial-`);
  const fresh = join(staging, 'new');
  mkdirSync(fresh);
  const entries = Object.fromEntries(
    MODEL_NAMES.map((name) => {
      const { onnx, classes, elboThreshold, scores } = models[name];
      const file = `${name}.onnx`;
      writeFileSync(join(fresh, file), onnx, { flush: true });
      return [name, { file, sha256: sha256(onnx), input: MODEL_INPUTS[name], classes, elboThreshold, scores }];
    }),
  ) as Manifest['models'];
  const manifest: Manifest = { formatVersion: BUNDLE_FORMAT, id: bundleId(entries), trainedOn, seed, models: entries };
  writeFileSync(join(fresh, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`, { flush: true });
  if (existsSync(target)) renameSync(target, join(staging, 'old'));
  renameSync(fresh, target);
  rmSync(staging, { recursive: true });
  return manifest;
}
