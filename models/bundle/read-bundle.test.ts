import { cpSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectValidOnnx } from '../../testing/onnx-checker.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { MODEL_NAMES } from './manifest.ts';
import { readBundle, readTrainedDayModel, readTrainedModels, SHIPPED_BUNDLE } from './read-bundle.ts';
import { writeBundle } from './write-bundle.ts';

const shipped = (file) => readFileSync(join(SHIPPED_BUNDLE, file));
const manifest = () => JSON.parse(shipped('manifest.json'));

function editManifest(change) {
  return (folder) => {
    const edited = manifest();
    change(edited);
    writeFileSync(join(folder, 'manifest.json'), JSON.stringify(edited));
  };
}

function rewrite(folder, change = () => {}) {
  const models = readTrainedModels();
  change(models);
  return writeBundle(folder, { ...manifest(), models, dayModel: readTrainedDayModel() });
}

test.for(MODEL_NAMES)('the shipped %s passes onnx.checker', (name, context) => {
  expectValidOnnx(context, shipped(manifest().models[name].file));
});

test('a written bundle replaces the old one whole, and reads back', async () => {
  const parent = scratchFolder();
  const folder = join(parent, 'bundle');
  rewrite(folder, (models) => models.cnn.classes.reverse());
  rewrite(folder);
  expect((await readBundle(folder)).manifest).toEqual(manifest());
  expect(readdirSync(parent)).toEqual(['bundle']);
});

test.for([
  [(folder) => truncateSync(join(folder, 'cnn.onnx'), 1000), /cnn\.onnx is damaged/],
  [(folder) => rmSync(join(folder, 'mlrfReading.onnx')), /mlrfReading\.onnx is missing/],
  [(folder) => rmSync(folder, { recursive: true }), /manifest\.json is missing/],
  [(folder) => truncateSync(join(folder, 'manifest.json'), 99), /manifest\.json is not valid JSON/],
  [(folder) => writeFileSync(join(folder, 'manifest.json'), 'null'), /manifest\.json is wrong at its top/],
  [editManifest((m) => m.formatVersion++), /needs a newer Stringwatch/],
  [editManifest((m) => m.models.cnn.classes.reverse()), /manifest\.json was changed/],
  [editManifest((m) => m.models.cnn.input.columns.reverse()), /input for cnn that this release does not compute/],
  [editManifest((m) => Object.assign(m.models.cnn, { file: '../cnn.onnx' })), /models\.cnn\.file.*plain file name/],
  [(folder) => rewrite(folder, (m) => Object.assign(m.cnn, { onnx: Buffer.from('text') })), /cnn\.onnx does not run/],
  [(folder) => rewrite(folder, (m) => m.cnn.classes.push('extra')), /cnn\.onnx does not run.*6 classes/],
  [(folder) => rewrite(folder, (m) => m.cnn.classes.shift()), /lacks the class normal/],
  [editManifest((m) => m.models.sdgm.elboThreshold--), /manifest\.json was changed/],
  [(folder) => rewrite(folder, (m) => delete m.sdgmBare.elboThreshold), /lacks the elboThreshold for sdgmBare/],
  [(folder) => rewrite(folder, (m) => Object.assign(m.cnn, { elboThreshold: 0 })), /cnn\.onnx does not run.*no ELBO/],
])('a damaged bundle is refused by name: $1', async ([damage, message]) => {
  const folder = join(scratchFolder(), 'bundle');
  cpSync(SHIPPED_BUNDLE, folder, { recursive: true });
  damage(folder);
  const error = await readBundle(folder).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'bad_bundle', message: expect.stringMatching(message) });
  expect(error.message).toContain(folder);
});
