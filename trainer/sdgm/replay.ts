import { weatherColumns } from '../../models/inputs/sdgm-inputs.ts';
import { add, multiply, slice } from '../graph/operations.ts';
import { constant, type Tensor } from '../graph/tensor.ts';
import type { Random } from '../random.ts';
import { randomAir } from '../synthetic/air.ts';
import { ALL_DAYLIGHT } from '../synthetic/simulate.ts';
import { type Example, oneHot } from './batches.ts';
import { infer, runOnSamples } from './infer.ts';
import { drawFrom, gaussian, partsOf, type Sdgm, scaled, sideBySide } from './networks.ts';

/** Draws from p(z₂) p(z₁ | y, z₂) p(x | z₁, z₂, y). A row of `seeds` is noise for x, context, y, z₂, noise for z₁. */
function generated(model: Sdgm, seeds: Tensor): Tensor {
  const { centres, spreads, explained, classCount, z1: z1Size, z2: z2Size } = model.architecture;
  const parameters = partsOf(model);
  const width = centres.length;
  const { context } = scaled(slice(seeds, 1, 0, width), model.architecture);
  const [y, z2] = [slice(seeds, 1, width, classCount), slice(seeds, 1, width + classCount, z2Size)];
  const z1Noise = slice(seeds, 1, width + classCount + z2Size, z1Size);
  const z1 = drawFrom(gaussian([...context, z2, y], parameters, 'pZ1'), z1Noise);
  const x = drawFrom(gaussian([...context, z1, z2, y], parameters, 'pX'), slice(seeds, 1, 0, explained));
  return add(multiply(sideBySide([x, ...context]), constant(spreads)), constant(centres));
}

function randomWeather(random: Random): number[] {
  const conditions = { irradiance: random.uniform(...ALL_DAYLIGHT), moduleTemp: random.uniform(-15, 75) };
  return weatherColumns(conditions, randomAir(conditions, random));
}

/**
 * What a model remembers: samples that it generates itself in all weathers, named by its own classifier. Those that it
 * finds unfamiliar are dropped, or its idea of the familiar would spread with each retraining.
 */
export async function replay(
  model: Sdgm,
  { count, normal, elboThreshold }: { count: number; normal: number; elboThreshold: number },
  random: Random,
): Promise<Example[]> {
  const { centres, explained, classCount, z1, z2 } = model.architecture;
  const noise = (length: number): number[] => Array.from({ length }, () => random.normal());
  const seeds = Array.from({ length: count }, () => {
    const y = oneHot([random.chance(0.2) ? normal : random.integer(0, classCount - 1)], classCount);
    const weather = centres.length > explained ? randomWeather(random) : [];
    return Float32Array.of(...noise(explained), ...weather, ...y, ...noise(z2 + z1));
  });
  const samples = (await runOnSamples((rows) => ({ sample: generated(model, rows) }), seeds)).map((row) => row.sample);
  const verdicts = await infer(model, samples);
  return verdicts.flatMap(({ label, elbo }, row) => (elbo >= elboThreshold ? [{ sample: samples[row], label }] : []));
}
