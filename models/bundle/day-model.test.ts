import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectValidOnnx } from '../../testing/onnx-checker.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { DAY_CLASSES } from '../classes.ts';
import { bundleId, DAY_MODEL_FILE, DAY_MODEL_INPUT } from './manifest.ts';
import { readBundle, readManifest, readTrainedDayModel, readTrainedModels, SHIPPED_BUNDLE } from './read-bundle.ts';
import { writeBundle } from './write-bundle.ts';

const RELEASED = join(import.meta.dirname, '../../testing/version-1/bundle');

const editEntry = (change) => (folder) => {
  const manifest = readManifest(folder);
  change(manifest.dayModel);
  writeFileSync(join(folder, 'manifest.json'), JSON.stringify(manifest));
};

const rewrite = (changes) => (folder) =>
  writeBundle(folder, {
    ...readManifest(folder),
    models: readTrainedModels(),
    dayModel: { ...readTrainedDayModel(), ...changes },
  });

test('the shipped day model passes onnx.checker', (context) => {
  expectValidOnnx(context, readFileSync(join(SHIPPED_BUNDLE, DAY_MODEL_FILE)));
});

test("it has a head for each cause, and is no part of the bundle's id", () => {
  const { id, models, dayModel } = readManifest(SHIPPED_BUNDLE);
  expect(dayModel.classes).toEqual(DAY_CLASSES);
  expect(id).toBe(bundleId(models));
});

test.for([
  [(folder) => truncateSync(join(folder, DAY_MODEL_FILE), 1000), /mlrfDay\.onnx is damaged/],
  [(folder) => rmSync(join(folder, DAY_MODEL_FILE)), /mlrfDay\.onnx is missing/],
  [editEntry(({ classes }) => classes.reverse()), /manifest\.json was changed/],
  [editEntry(({ input }) => input.columns.reverse()), /input for dayModel that this release does not compute/],
  [rewrite({ onnx: Buffer.from('text') }), /mlrfDay\.onnx does not run/],
  [rewrite({ classes: DAY_CLASSES.slice(1) }), /mlrfDay\.onnx does not run.*classes/],
])('damage to it is refused by name: $1', async ([damage, message]) => {
  const folder = join(scratchFolder(), 'bundle');
  cpSync(SHIPPED_BUNDLE, folder, { recursive: true });
  damage(folder);
  await expect(readBundle(folder)).rejects.toMatchObject({
    code: 'bad_bundle',
    message: expect.stringMatching(message),
  });
});

test('a bundle of the first release has none, and loads with the shipped one', async () => {
  const [released, shipped] = [await readBundle(RELEASED), await readBundle()];
  const day = [new Float32Array(DAY_MODEL_INPUT.shape[0]).fill(-0.5)];
  expect(released.manifest.dayModel).toBeUndefined();
  expect(await released.dayModel.classify(day)).toEqual(await shipped.dayModel.classify(day));
});
