import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { siteFile } from '../../agent/site/site.fixture.ts';
import { readTrainedModels } from '../../models/bundle/read-bundle.ts';
import { jsonLines, runCli, startCli } from '../../testing/cli.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { csvFile, history } from '../samples.fixture.ts';

const config = () => ['--config', scratchFile('site.yaml', siteFile())];
const outFolder = () => join(scratchFolder(), 'bundle');
const contentOf = (folder) => readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), 'base64')]);

/** As on a site: some faults have a label, and no healthy sample has. */
const withFewLabels = (samples) =>
  samples.map((sample, row) => ({
    ...sample,
    label: sample.label !== 'normal' && row % 5 === 0 ? sample.label : null,
  }));

test('a few fault labels teach a new class, the old ones hold, and the other models are carried over', async () => {
  const out = outFolder();
  const curves = await csvFile(withFewLabels(history('curve', 1200, 1, ['normal', 'short_circuit', 'leaky_cells'])));
  const { status, stdout, stderr } = await runCli('train', ...config(), '--out', out, curves);
  expect(status, stderr).toBe(0);
  expect(readFileSync(join(out, 'report.txt'), 'utf8')).toBe(stdout);
  expect(stdout).toMatch(/cnn, by fsr-ssl on 1200 curves[\s\S]*Scored on 2 held-out days/);
  expect(stdout).toContain('these scores say nothing of false alarms');
  const [trained, shipped] = [readTrainedModels(out), readTrainedModels()];
  expect(trained.mlrfReading).toEqual(shipped.mlrfReading);
  // Pseudo-labels are no truth: only the 16 or so real labels of each held-out day are scored.
  expect(trained.cnn.scores.samples).toBeLessThan(40);

  const later = history('curve', 200, 2, ['normal', 'short_circuit', 'leaky_cells', 'degradation']);
  const verdicts = jsonLines(
    (await runCli('diagnose', ...config(), '--models', out, '--json', await csvFile(later))).stdout,
  );
  expect(verdicts.filter(({ verdict }, row) => verdict === later[row].label).length).toBeGreaterThan(195);
  const leaks = verdicts.filter(
    ({ models }, row) => models.mlrf.leaky_cells > 0.5 === (later[row].label === 'leaky_cells'),
  );
  expect(leaks.length).toBeGreaterThan(190);
}, 400_000);

test('the same seed gives the same bundle, from a file or from the data folder', async () => {
  const readings = await csvFile(withFewLabels(history('reading', 900, 1, ['normal', 'short_circuit', 'degradation'])));
  const data = scratchFolder();
  await runCli('import', ...config(), '--data', data, readings);
  const train = async (...args) => {
    const out = outFolder();
    const { status, stderr } = await runCli(
      'train',
      ...config(),
      '--out',
      out,
      '--method',
      'mlrf',
      '--from-scratch',
      ...args,
    );
    expect(status, stderr).toBe(0);
    return contentOf(out);
  };
  const first = await train('--seed', '7', readings);
  expect(await train('--seed', '7', '--data', data)).toEqual(first);
  expect(await train('--seed', '8', readings)).not.toEqual(first);
});

test('an interrupted run leaves nothing behind', async () => {
  const parent = scratchFolder();
  const night = { ...history('reading', 1, 1, ['normal'])[0], irradiance: 0, voltage: 0, current: 0 };
  const readings = await csvFile([night, ...history('reading', 3000, 1, ['normal', 'short_circuit'])]);
  const { child, output, ended } = startCli(['train', ...config(), '--out', join(parent, 'bundle'), readings]);
  // This line is the last before training starts.
  await vi.waitFor(() => expect(output.stderr).toContain('1 night'), { timeout: 60_000, interval: 10 });
  child.kill('SIGINT');
  expect((await ended).status).not.toBe(0);
  expect(readdirSync(parent)).toEqual([]);
});

const SOME = history('reading', 60, 1, ['normal', 'short_circuit']);

test.for([
  ['no labels', SOME.map((sample) => ({ ...sample, label: null })), [], 'There are no labels'],
  ['a class with one label', SOME.with(0, { ...SOME[0], label: 'snow' }), [], '"snow" has only one label'],
  ['a misspelt label', SOME.with(0, { ...SOME[0], label: 'short_circut' }), [], 'Write "short_circuit"'],
  ['constant features', SOME.map(({ time, label }) => ({ ...SOME[0], time, label })), [], 'features are constant'],
  ['a method with no samples', SOME, ['--method', 'fsr-ssl'], 'There are no curves'],
  ['only ignored labels', SOME, ['--ignore-label', 'normal', '--ignore-label', 'short_circuit'], 'There are no labels'],
  ['files and --data', SOME, ['--data', 'folder'], 'not both'],
])('%s: a clear message, and no bundle', async ([, samples, flags, message]) => {
  const out = outFolder();
  const result = await runCli('train', ...config(), '--out', out, ...flags, await csvFile(samples));
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(existsSync(out)).toBe(false);
});

test("a folder with the user's own files is never replaced", async () => {
  const out = scratchFolder();
  writeFileSync(join(out, 'notes.txt'), 'mine');
  const result = await runCli('train', ...config(), '--out', out, await csvFile(SOME));
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('holds notes.txt') });
  expect(readdirSync(out)).toEqual(['notes.txt']);
});
