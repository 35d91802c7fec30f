import { expect, test } from 'vitest';
import { Classifier } from '../../models/bundle/classifier.ts';
import { expectValidOnnx } from '../../testing/onnx-checker.ts';
import { Random } from '../random.ts';
import { simulateSdgmInputs } from '../synthetic/simulate.ts';
import { auroc } from './auroc.ts';
import { infer } from './infer.ts';
import { untrainedSdgm } from './networks.ts';
import { exportSdgm, productArchitecture } from './product.ts';
import { reproduce } from './reproduce.ts';

test('AUROC is the chance that a stranger scores below a familiar sample', () => {
  expect([auroc([1, 2], [3, 4]), auroc([3, 4], [1, 2]), auroc([1, 3], [2, 4])]).toEqual([1, 0, 0.75]);
});

test("the export is valid, repeats itself, and gives the trainer's ELBO", async (context) => {
  const model = untrainedSdgm(productArchitecture('sdgm', 3), new Random(1));
  const samples = simulateSdgmInputs(20, new Random(2)).map(({ sdgm }) => sdgm);
  const onnx = exportSdgm(model);
  await expectValidOnnx(context, onnx);
  const classifier = await Classifier.open(onnx, [samples[0].length], ['a', 'b', 'c']);
  const exported = await classifier.predict(samples);
  expect(await classifier.predict(samples)).toEqual(exported);
  for (const [row, { elbo }] of (await infer(model, samples)).entries())
    expect(exported[row].elbo / elbo).toBeCloseTo(1, 5);
});

test('the quick form runs all three experiments, and the ELBO sets apart what was never seen', async () => {
  const { tables, figures } = await reproduce({ quick: true, seed: 1, onProgress: () => {} });
  const [supervised, , added, neverSeen] = tables;
  const [linear, , sdgm] = supervised.rows[1].slice(2).map(Number);
  expect(sdgm).toBeGreaterThan(linear);
  expect(added.rows).toHaveLength(2);
  for (const [, fromHealthy] of neverSeen.rows) expect(Number(fromHealthy)).toBeGreaterThan(0.95);
  expect(figures.map(({ name }) => name)).toContain('sdgm-latent-space');
});
