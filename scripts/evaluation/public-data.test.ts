// The headline figures of docs/results.md, as floors.
import { expect, test } from 'vitest';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { needData } from '../../testing/needs.ts';
import { scoreCosta } from './costa.ts';
import { readDataSet } from './data-set.ts';
import { scoreCurves } from './measured-curves.ts';
import { cecFits, flashErrors, rootMeanSquare, solverError } from './physics-accuracy.ts';

const share = ({ count, of }) => count / of;

test("the solver matches pvlib's high-precision curves", (context) => {
  expect(solverError(needData(context, 'reference'))).toBeLessThan(1e-9);
});

test('99 % of the CEC datasheets fit, and the rest get a clear error', (context) => {
  const fits = cecFits(needData(context, 'reference'));
  expect(fits.of).toBe(16_831);
  expect(share(fits)).toBeGreaterThan(0.99);
});

test('the twin follows flash tests of crystalline modules', (context) => {
  const flashes = flashErrors(needData(context, 'reference/mpert'));
  const bright = flashes.filter(({ isCrystalline, irradiance }) => isCrystalline && irradiance >= 400);
  expect(rootMeanSquare(bright.map(({ pmp }) => pmp))).toBeLessThan(0.03);
  expect(rootMeanSquare(bright.map(({ voc }) => voc))).toBeLessThan(0.01);
});

test.for(['nist', 'sdle'])(
  'on %s, the shipped models spare healthy curves and name composed faults',
  async (name, context) => {
    const scores = await scoreCurves(await readDataSet(needData(context, name), 'curves.csv'), await readBundle());
    expect(share(scores.blamedOnHardware)).toBeLessThanOrEqual(0.005);
    expect(share(scores.healthyNormal)).toBeGreaterThanOrEqual(0.99);
    for (const right of Object.values(scores.composedRight)) expect(share(right)).toBeGreaterThanOrEqual(0.99);
  },
);

test('on costa, each induced fault is named on its own string', async (context) => {
  const { named, windowsNamed, neighbourBlamed, otherwiseBlamed } = await scoreCosta(
    needData(context, 'costa'),
    await readBundle(),
  );
  expect(share(windowsNamed)).toBe(1);
  for (const rows of Object.values(named)) expect(share(rows)).toBeGreaterThan(0.95);
  expect(neighbourBlamed.count).toBe(0);
  expect(share(otherwiseBlamed)).toBeLessThan(0.005);
});
