// The five networks of the skip deep generative model (Maaløe and others, Energies 13(3) 584, 2020).
import { dense, layerLayout } from '../graph/layers.ts';
import { add, concat, divide, exp, logSoftmax, multiply, relu, slice, subtract, times } from '../graph/operations.ts';
import { frozenParameters, initialWeights, type Layout, type Parameters } from '../graph/parameters.ts';
import { tanh } from '../graph/tanh.ts';
import { type Constant, constant, type Tensor } from '../graph/tensor.ts';
import type { Random } from '../random.ts';

export interface Architecture {
  /** For each column of a sample, what is subtracted from it and what it is then divided by. */
  centres: number[];
  spreads: number[];
  /** The first so many columns are x, which the model explains. The rest are context, which every network is told. */
  explained: number;
  classCount: number;
  z1: number;
  z2: number;
}

export interface Sdgm {
  architecture: Architecture;
  weights: Float32Array;
}

export const HIDDEN_UNITS = 50;

export function perceptronLayout(name: string, inputs: number, outputs: number): Layout {
  return {
    ...layerLayout(`${name}.first`, inputs, HIDDEN_UNITS),
    ...layerLayout(`${name}.second`, HIDDEN_UNITS, HIDDEN_UNITS),
    ...layerLayout(`${name}.last`, HIDDEN_UNITS, outputs),
  };
}

/** Two ReLU layers and a linear one. `keep` holds a dropout mask for each of the two. */
export function perceptron(rows: Tensor, parameters: Parameters, name: string, keep?: Tensor[]): Tensor {
  const hidden = ['first', 'second'].reduce((signal, layer, depth) => {
    const units = relu(dense(signal, parameters, `${name}.${layer}`));
    return keep ? multiply(units, keep[depth]) : units;
  }, rows);
  return dense(hidden, parameters, `${name}.last`);
}

/** In each network's input the context comes first and the class last, so that a new class only appends weights. */
export function sdgmLayout({ centres, explained: x, classCount: y, z1, z2 }: Architecture): Layout {
  const context = centres.length - x;
  return {
    ...perceptronLayout('qZ1', context + x, 2 * z1),
    ...perceptronLayout('qY', context + x + z1, y),
    ...perceptronLayout('qZ2', context + x + z1 + y, 2 * z2),
    ...perceptronLayout('pZ1', context + z2 + y, 2 * z1),
    ...perceptronLayout('pX', context + z1 + z2 + y, 2 * x),
    ...(context > 0 ? layerLayout('pY.first', context, y) : { 'pY.first.bias': [y] }),
  };
}

/** Each parameter, with `values` that are a view of the model's weights. */
export function partsOf({ architecture, weights }: Sdgm): Record<string, Constant & { values: Float32Array }> {
  return frozenParameters(sdgmLayout(architecture), weights) as ReturnType<typeof partsOf>;
}

/** Context weights start at zero, so that a sensor that the training set lacks has no effect when it appears. */
export function untrainedSdgm(architecture: Architecture, random: Random): Sdgm {
  const model = { architecture, weights: initialWeights(sdgmLayout(architecture), random) };
  const context = architecture.centres.length - architecture.explained;
  for (const [name, { values, shape }] of Object.entries(partsOf(model))) {
    if (name.endsWith('first.weights')) values.fill(0, 0, context * shape[1]);
    // Every distribution starts near the standard normal.
    if (name.endsWith('last.weights')) values.set(values.map((weight) => weight / 10));
  }
  return model;
}

/** The same model with outputs and inputs for more classes, which come after the old ones. */
export function withMoreClasses(old: Sdgm, classCount: number, random: Random): Sdgm {
  const grown = untrainedSdgm({ ...old.architecture, classCount }, random);
  const targets = partsOf(grown);
  for (const [name, { values, shape }] of Object.entries(partsOf(old))) {
    const [width, newWidth] = [shape, targets[name].shape].map((lengths) => lengths[lengths.length - 1]);
    for (let row = 0; row * width < values.length; row++) {
      targets[name].values.set(values.subarray(row * width, (row + 1) * width), row * newWidth);
    }
  }
  return grown;
}

/** With a diagonal covariance. */
export interface Gaussian {
  mean: Tensor;
  logDeviation: Tensor;
}

/** Keeps deviations within e^±5 spreads. With no floor, a repeated value would have an infinite likelihood. */
const LOG_DEVIATION_LIMIT = 5;

export function gaussian(parts: Tensor[], parameters: Parameters, name: string): Gaussian {
  const output = perceptron(sideBySide(parts), parameters, name);
  const width = output.shape[1] / 2;
  const bounded = tanh(times(slice(output, 1, width, width), 1 / LOG_DEVIATION_LIMIT));
  return { mean: slice(output, 1, 0, width), logDeviation: times(bounded, LOG_DEVIATION_LIMIT) };
}

/** A draw, from standard normal `noise`. With no noise it is the mean. */
export function drawFrom({ mean, logDeviation }: Gaussian, noise?: Tensor): Tensor {
  return noise ? add(mean, multiply(exp(logDeviation), noise)) : mean;
}

export function sideBySide(parts: Tensor[]): Tensor {
  return parts.length === 1 ? parts[0] : concat(parts, 1);
}

/** Scaled samples, taken apart. `context` is a list of one tensor or none. */
export function scaled(samples: Tensor, architecture: Architecture): { x: Tensor; context: Tensor[] } {
  const { centres, spreads, explained } = architecture;
  const all = divide(subtract(samples, constant(centres)), constant(spreads));
  const context = explained < centres.length ? [slice(all, 1, explained, centres.length - explained)] : [];
  return { x: slice(all, 1, 0, explained), context };
}

/** log p(y). It is learned: a uniform one would share a mostly healthy backlog out among the faults. */
export function logPrior(context: Tensor[], parameters: Parameters): Tensor {
  return logSoftmax(context.length > 0 ? dense(context[0], parameters, 'pY.first') : parameters['pY.first.bias']);
}
