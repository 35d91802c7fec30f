import type { Random } from '../random.ts';

/** Of the backlog, and of each fault's labels. The work grows with its square. */
const MOST_ROWS = 1500;
/** However few a fault's labels are, each speaks for no more than this share of the backlog. */
const WIDEST_REACH = 0.15;
/** A healthy string's voltage scatters about a fifth as much as its current. */
const VOLTAGE_WEIGHT = 5;

function distance(a: Float32Array, b: Float32Array): number {
  return (VOLTAGE_WEIGHT * (a[0] - b[0])) ** 2 + (a[1] - b[1]) ** 2;
}

function someOf(samples: Float32Array[], random: Random): Float32Array[] {
  return random
    .permutation(samples.length)
    .slice(0, MOST_ROWS)
    .map((row) => samples[row]);
}

/**
 * Technicians label faults, so health has to be found in the backlog: it is wherever the backlog lies thicker than the
 * labels of every fault. The thickness is told from how much of the backlog is nearer than the fault's nearest label.
 * With a `caution` above 1, a fault's labels must lie that many times thicker to claim a reading.
 */
export function presumeHealthy(
  backlog: Float32Array[],
  faults: Float32Array[][],
  caution: number,
  random: Random,
): Float32Array[] {
  const pool = someOf(backlog, random);
  const labelSets = faults.map((labelled) => someOf(labelled, random));
  return pool.filter((sample) => {
    const distances = pool.map((other) => distance(sample, other));
    return labelSets.every((labelled) => {
      const nearest = Math.min(...labelled.map((other) => distance(sample, other)));
      const nearer = distances.filter((length) => length < nearest).length - 1;
      return nearer > (pool.length * Math.min(WIDEST_REACH, 1 / labelled.length)) / caution;
    });
  });
}
