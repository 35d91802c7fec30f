import { MATRIX_COLUMNS } from '../../models/inputs/curve-matrix.ts';
import { sum } from '../../models/numeric.ts';
import { type Example, MATRIX_SIZE } from '../cnn/learner.ts';
import type { Random } from '../random.ts';

export interface Stock {
  /** The site's curves, by class. */
  site: Float32Array[][];
  /** The index of `normal`. */
  healthy: number;
  /** Simulated curves that keep the base's knowledge alive. None when training from scratch. */
  rehearsal: Example[];
}

const REHEARSAL_SHARE = 0.4;
/** Standard deviations. The scales stand for a sensor that drifts, or a twin that is calibrated anew. */
const JITTER = { voltageScale: 0.01, currentScale: 0.02, shape: 0.002 };
/** Labels lean to plain faults in good light. Moving some part of the way to a healthy curve teaches the faint ones. */
const FADING = { chance: 0.5, furthest: 0.5 };
/** Normal deviates are drawn once, since drawing them for each point would cost more than the training. */
const DEVIATES = 16_384;
const COLUMNS = MATRIX_COLUMNS.length;

/** Moves the points of `matrix`, and leaves its context. */
function moveToward(matrix: Float32Array, other: Float32Array, share: number): void {
  for (let row = 0; row < MATRIX_SIZE; row += COLUMNS) {
    for (let at = row; at < row + COLUMNS - 1; at++) matrix[at] += share * (other[at] - matrix[at]);
  }
}

function jitter(matrix: Float32Array, deviates: Float32Array, first: number): void {
  const voltageScale = 1 + JITTER.voltageScale * deviates[first];
  const currentScale = 1 + JITTER.currentScale * deviates[first + 1];
  for (let row = 0; row < MATRIX_SIZE; row += COLUMNS) {
    matrix[row] *= voltageScale;
    matrix[row + 1] *= currentScale;
    matrix[row + 2] += JITTER.shape * deviates[first + row + 2];
  }
}

/**
 * Draws examples without end; each lasts until the next draw. A class is drawn as often as the square root of its
 * size: a rare fault is learnt, and doubt still goes to the commoner class.
 */
export function exampleStream({ site, healthy, rehearsal }: Stock, random: Random): () => Example {
  const shares = site.map((curves) => Math.sqrt(curves.length));
  const bounds = shares.map((_, index) => sum(shares.slice(0, index + 1)));
  const deviates = Float32Array.from({ length: DEVIATES + MATRIX_SIZE }, () => random.normal());
  const matrix = new Float32Array(MATRIX_SIZE);
  return () => {
    if (rehearsal.length > 0 && random.chance(REHEARSAL_SHARE)) return random.pick(rehearsal);
    const drawn = random.uniform(0, bounds[bounds.length - 1]);
    const target = bounds.findIndex((bound) => drawn < bound);
    matrix.set(random.pick(site[target]));
    if (target !== healthy && site[healthy].length > 0 && random.chance(FADING.chance)) {
      moveToward(matrix, random.pick(site[healthy]), random.uniform(0, FADING.furthest));
    }
    jitter(matrix, deviates, random.integer(0, DEVIATES));
    return { matrix, target };
  };
}
