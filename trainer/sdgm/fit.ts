import { Adam } from '../graph/adam.ts';
import { add, sum, times } from '../graph/operations.ts';
import { input, type Tensor } from '../graph/tensor.ts';
import type { Random } from '../random.ts';
import { decay, type Example, flatten, labelledBatch, pooled } from './batches.ts';
import { type Batch, Bounds } from './bounds.ts';
import { type Sdgm, sdgmLayout } from './networks.ts';

export interface Schedule {
  steps: number;
  /** Rows in each step. With no unlabelled ones, the model is fully supervised. */
  labelledRows: number;
  unlabelledRows: number;
  /** At the start. It falls to zero. */
  learningRate: number;
  /** The share of the steps over which the KL terms rise from 0 to 1. */
  warmUp: number;
  /** α of equation 6. */
  alpha: number;
  /** Of the labelled rows' mean bound, where that of the unlabelled rows has 1. */
  labelledWeight: number;
}

/** Each call gives one row at random, so that the caller decides how often each is seen. */
export interface Sources {
  labelled(): Example;
  unlabelled(): Float32Array;
}

/** −J of equation 2, from the mean of each kind of row. */
export function objective(
  bounds: Bounds,
  { labelled, classes, unlabelled }: { labelled: Batch; classes: Tensor; unlabelled: Batch | null },
  { alpha, labelledWeight }: Pick<Schedule, 'alpha' | 'labelledWeight'>,
): Tensor {
  const loss = (rows: Tensor, weight: number): Tensor => times(sum(rows), -weight / rows.shape[0]);
  const { bound, logChance } = bounds.labelled(labelled, classes);
  const supervised = add(loss(bound, labelledWeight), loss(logChance, alpha));
  return unlabelled ? add(supervised, loss(bounds.unlabelled(unlabelled), 1)) : supervised;
}

export async function fitSdgm(
  { architecture, weights }: Sdgm,
  sources: Sources,
  schedule: Schedule,
  random: Random,
  onProgress: (done: number) => void = () => {},
): Promise<Sdgm> {
  const { centres, classCount, z1, z2 } = architecture;
  const { steps, labelledRows, unlabelledRows, learningRate, warmUp } = schedule;
  const batchOf = (name: string, rows: number): Batch => ({
    samples: input(name, [rows, centres.length]),
    noise: { z1: input(`${name}Z1`, [rows, z1]), z2: input(`${name}Z2`, [rows, z2]) },
  });
  const batches = {
    labelled: batchOf('samples', labelledRows),
    classes: input('classes', [labelledRows, classCount]),
    unlabelled: unlabelledRows > 0 ? batchOf('unlabelled', unlabelledRows) : null,
  };
  const adam = await Adam.create(sdgmLayout(architecture), weights, (parameters) =>
    objective(new Bounds(architecture, parameters, input('klWeight', [1])), batches, schedule),
  );
  const noise = pooled(() => random.normal(), random);
  try {
    for (let step = 0; step < steps; step++) {
      const feeds = {
        ...labelledBatch(Array.from({ length: labelledRows }, sources.labelled), classCount),
        samplesZ1: noise(labelledRows * z1),
        samplesZ2: noise(labelledRows * z2),
        ...(batches.unlabelled && {
          unlabelled: flatten(Array.from({ length: unlabelledRows }, sources.unlabelled)),
          unlabelledZ1: noise(unlabelledRows * z1),
          unlabelledZ2: noise(unlabelledRows * z2),
        }),
        klWeight: Float32Array.of(Math.min(1, (step + 1) / (warmUp * steps))),
      };
      await adam.step(feeds, learningRate * decay(step / steps));
      if (step % 100 === 0) onProgress(step / steps);
    }
    return { architecture, weights: adam.weights };
  } finally {
    await adam.release();
  }
}
