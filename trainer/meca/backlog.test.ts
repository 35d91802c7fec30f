import { expect, test } from 'vitest';
import { DATASHEET } from '../../models/module.fixture.ts';
import { mean } from '../../models/numeric.ts';
import { Twin } from '../../models/physics/twin.ts';
import { Random } from '../random.ts';
import { Backlog } from './backlog.ts';
import type { Suggestion } from './band.ts';
import { Reservoir } from './reservoir.ts';

const twin = new Twin({ module: DATASHEET, series: 10, parallel: 1 });

function readingAt(voltage: number, current: number, irradiance = 900) {
  const expected = twin.expect({ irradiance, moduleTemp: 40 });
  return { point: { voltage: voltage * expected.vmp, current: current * expected.imp }, expected };
}

type Group = [count: number, label: string | null, voltage: number, current?: number, irradiance?: number];

/** Learns from groups of readings, each scattered around a voltage and a current relative to the twin's. */
function learn(...groups: Group[]) {
  const random = new Random(1);
  const backlog = new Backlog(random);
  for (const [count, label, voltage, current = 1, irradiance = 900] of groups) {
    for (let index = 0; index < count; index++) {
      backlog.add(readingAt(random.normal(voltage, 0.007), random.normal(current, 0.02), irradiance), label);
    }
  }
  const { suggest, notes } = backlog.learn(() => {});
  const answerAt = (voltage: number, current = 1, irradiance = 900) => {
    const answer = suggest(readingAt(voltage, current, irradiance));
    return typeof answer === 'string' ? answer : answer.label;
  };
  return { suggest, answerAt, notes: notes.join('\n') };
}

test('with only faults labelled, they are found, and nothing else is called one', () => {
  const { answerAt } = learn([150, null, 1], [20, null, 0.75], [20, null, 0, 0], [5, 'short_circuit', 0.75]);
  expect([answerAt(0.76), answerAt(1), answerAt(0, 0)]).toEqual(['short_circuit', 'looks_healthy', 'unlike_labels']);
});

test('a site that sits below its twin is not called degraded', () => {
  const { answerAt } = learn([150, null, 0.9], [20, null, 0.82], [5, 'degradation', 0.82], [1, 'degradation', 0.9]);
  expect([answerAt(0.9), answerAt(0.88), answerAt(0.82)]).toEqual(['looks_healthy', 'looks_healthy', 'degradation']);
});

test('fault labels on healthy readings are questioned, and never spread', () => {
  const { answerAt, notes } = learn(
    [100, null, 1],
    [20, null, 0, 0],
    [2, 'normal', 1],
    [20, 'open_circuit', 1],
    [20, 'open_circuit', 0, 0],
  );
  expect(['normal', 'looks_healthy']).toContain(answerAt(1));
  expect(answerAt(0, 0)).toBe('open_circuit');
  expect(notes).toContain('labelled "open_circuit" look like healthy ones');
});

test('enough normal labels let a slight fault be told from health', () => {
  const { answerAt, notes } = learn([100, null, 1], [30, null, 0.95], [20, 'normal', 1], [6, 'short_circuit', 0.95]);
  expect([answerAt(1), answerAt(0.95)]).toEqual(['normal', 'short_circuit']);
  expect(notes).not.toContain('look like healthy');
});

test('a fault that nobody labelled is not called normal, but a gain is', () => {
  const { answerAt } = learn([100, null, 1], [30, null, 0.945], [30, null, 0.75], [20, 'normal', 1]);
  expect([answerAt(0.945), answerAt(0.75), answerAt(1, 1.25)]).toEqual(['unlike_labels', 'unlike_labels', 'normal']);
});

test('a burst that forms a cluster of its own takes the label beside it', () => {
  const { answerAt } = learn([50, null, 1], [20, null, 0.79], [15, 'normal', 1], [15, 'short_circuit', 0.745]);
  expect(answerAt(0.79)).toBe('short_circuit');
});

test('labels serve their own band, and one just beyond their edge', () => {
  const unlabelled = [300, 700, 900].map((irradiance): Group => [30, null, 1, 1, irradiance]);
  const { answerAt } = learn(...unlabelled, [5, 'normal', 1, 1, 810]);
  expect([300, 700, 900].map((light) => answerAt(1, 1, light))).toEqual(['band_unlabelled', 'normal', 'normal']);
});

test('one label gives a weak suggestion and a note', () => {
  const { suggest, notes } = learn([60, null, 1], [20, null, 0.75], [18, 'normal', 1], [1, 'short_circuit', 0.75]);
  const [short, normal] = [0.75, 1].map((voltage) => suggest(readingAt(voltage, 1)) as Suggestion);
  expect(short).toEqual({ label: 'short_circuit', probability: 2 / 3 });
  expect(normal).toEqual({ label: 'normal', probability: 19 / 20 });
  expect(notes).toContain('"short_circuit" has only one label');
  expect(notes).toContain('The irradiance is constant, at 900');
});

test('a rare fault is found in a backlog far larger than what is clustered', () => {
  // All pairs of these readings would take 14 GB.
  const { answerAt } = learn([50_000, null, 1], [10_000, 'normal', 1], [3, null, 0.75], [2, 'short_circuit', 0.75]);
  expect([answerAt(1), answerAt(0.74)]).toEqual(['normal', 'short_circuit']);
}, 60_000);

test('a label column of free text is refused', () => {
  const notes = Array.from({ length: 60 }, (_, index): Group => [1, `visit ${index}`, 1]);
  expect(() => learn(...notes)).toThrow('more than 50 different labels');
});

test('a reservoir, and any first part of it, samples the whole stream evenly', () => {
  for (const length of [1000, 50_000]) {
    const reservoir = new Reservoir<number>(1000, new Random(1));
    for (let index = 0; index < length; index++) reservoir.add(index / length);
    expect(new Set(reservoir.items).size).toBe(1000);
    expect(mean(reservoir.items.slice(0, 300))).toBeCloseTo(0.5, 1);
  }
});
