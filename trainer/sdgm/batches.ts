import type { Random } from '../random.ts';

export interface Example {
  sample: Float32Array;
  /** The index of its class. */
  label: number;
}

/** Samples end to end, as a graph takes them. */
export function flatten(samples: Float32Array[]): Float32Array {
  const values = new Float32Array(samples.length * samples[0].length);
  for (const [row, sample] of samples.entries()) values.set(sample, row * sample.length);
  return values;
}

export function oneHot(labels: number[], classCount: number): Float32Array {
  const values = new Float32Array(labels.length * classCount);
  for (const [row, label] of labels.entries()) values[row * classCount + label] = 1;
  return values;
}

export function labelledBatch(examples: Example[], classCount: number): Record<'samples' | 'classes', Float32Array> {
  const labels = examples.map(({ label }) => label);
  return { samples: flatten(examples.map(({ sample }) => sample)), classes: oneHot(labels, classCount) };
}

const POOL_SIZE = 1 << 16;

/** Stretches of one pool of random values: drawing each afresh would cost as much as the training step. */
export function pooled(draw: () => number, random: Random): (count: number) => Float32Array {
  const pool = Float32Array.from({ length: POOL_SIZE }, draw);
  return (count) => {
    const start = random.integer(0, POOL_SIZE - count);
    return pool.slice(start, start + count);
  };
}

/** Half a cosine, from 1 at the start to 0 at the end. */
export function decay(done: number): number {
  return (1 + Math.cos(Math.PI * done)) / 2;
}
