import { expect, test } from 'vitest';
import { DAY_MODEL_INPUT } from '../../models/bundle/manifest.ts';
import { DAY_CLASSES, NORMAL } from '../../models/classes.ts';
import { expectValidOnnx } from '../../testing/onnx-checker.ts';
import { Random } from '../random.ts';
import { simulateStringDays } from './string-days.ts';
import { fitDayModel } from './train-day-model.ts';

const [WIDTH] = DAY_MODEL_INPUT.shape;

test('simulated plants give days with finite features and known causes, the same for the same seeds', async () => {
  // One plant alone may have no day that looks low.
  const simulate = async () =>
    (await Promise.all([1, 2, 3, 4, 5].map((seed) => simulateStringDays(new Random(seed))))).flat();
  const days = await simulate();
  expect(days.some(({ label }) => label !== NORMAL)).toBe(true);
  for (const { features, label } of days) {
    expect([...features].filter(Number.isFinite)).toHaveLength(WIDTH);
    expect([NORMAL, ...DAY_CLASSES]).toContain(label);
  }
  expect(await simulate()).toEqual(days);
});

test('each head learns its own cause, and is scored on days that it has not seen', async (context) => {
  const random = new Random(1);
  // Each cause raises one feature.
  const daysOf = (count) =>
    Array.from({ length: count }, (_, row) => {
      const cause = row % DAY_CLASSES.length;
      const features = Float32Array.from(
        { length: WIDTH },
        (_, at) => Number(at === cause) + random.uniform(-0.2, 0.2),
      );
      return { features, label: DAY_CLASSES[cause] };
    });
  const { onnx, scores } = await fitDayModel([daysOf(900), daysOf(60)], random, {
    enhancedShare: 1,
    degree: 2,
    penalty: 1,
  });
  expect(scores.samples).toBe(60);
  for (const name of DAY_CLASSES) expect(scores.fScore[name], name).toBeGreaterThan(0.9);
  expectValidOnnx(context, onnx);
});
