import { expect, test } from 'vitest';
import { DAY } from '../../models/time.ts';
import { Random } from '../random.ts';
import { randomDesign, withSensorFailure } from './random-design.ts';
import { withRandomFaults } from './random-faults.ts';
import { PLANT_KINDS } from './random-layout.ts';
import { simulatePlant } from './simulate-plant.ts';

test.each(PLANT_KINDS)('a random %s is plain data, and gives possible readings in time order', (kind) => {
  const random = new Random(PLANT_KINDS.indexOf(kind));
  for (let trial = 0; trial < 3; trial++) {
    const healthy = randomDesign(random, { kind, days: 2, intervalMinutes: 15 });
    const design = withRandomFaults(healthy, random, { from: healthy.start, lastingDays: [1, 2] });
    expect(JSON.parse(JSON.stringify(design))).toEqual(design);
    const { plant, observations } = simulatePlant(design);
    const samples = [...observations()].map(({ sample }) => sample);
    const impossible = samples.filter(({ string, time, voltage, current }, index) => {
      const { voc, isc } = plant.strings.get(string).twin.rated;
      return !(voltage >= 0 && voltage < 1.25 * voc && current < 1.4 * isc) || time < samples[index - 1]?.time;
    });
    expect(new Set(samples.map(({ string }) => string)).size).toBe(plant.strings.size);
    expect(impossible).toEqual([]);
  }
});

test('random faults come after a healthy month, on a minority of the strings', () => {
  const random = new Random(1);
  for (const kind of ['combiner-box', 'two-per-tracker', 'tracker-rows']) {
    const design = withRandomFaults(randomDesign(random, { kind, days: 60 }), random, { count: 6 });
    const { faults } = simulatePlant(design);
    const hit = faults.flatMap(({ verdict, strings }) => (verdict === 'outage' ? [] : strings));
    expect(faults.length).toBeGreaterThan(0);
    expect(new Set(hit).size).toBe(hit.length);
    expect(hit.length).toBeLessThan(design.strings.length / 2);
    for (const { from, to, size } of faults) {
      expect(from).toBeGreaterThanOrEqual(design.start + 30 * DAY);
      expect(Math.abs((to - from) / DAY - 10.5)).toBeLessThanOrEqual(5.5);
      expect(size).toBeGreaterThanOrEqual(0.02);
    }
  }
  expect(() => withRandomFaults(randomDesign(random, { days: 20 }), random)).toThrow('Give it 35 days');
});

test('a sensor failure changes what the sensors read, and nothing else', () => {
  const random = new Random(2);
  const design = randomDesign(random, { kind: 'house', days: 1, sensors: true, intervalMinutes: 15 });
  const failed = withSensorFailure(design, random, { from: design.start, to: design.start + DAY });
  const [before, after] = [design, failed].map((one) =>
    [...simulatePlant(one).observations()].map(({ sample }) => sample),
  );
  expect(after).not.toEqual(before);
  expect(after.map(({ current }) => current)).toEqual(before.map(({ current }) => current));
});
