// Equations 3 to 8 of the paper. Each bound has one value a row, in nats.
import { add, exp, logSoftmax, multiply, reshape, slice, softmax, subtract, sum, times } from '../graph/operations.ts';
import type { Parameters } from '../graph/parameters.ts';
import { ANY_SIZE, constant, scalar, type Tensor } from '../graph/tensor.ts';
import {
  type Architecture,
  drawFrom,
  type Gaussian,
  gaussian,
  logPrior,
  perceptron,
  scaled,
  sideBySide,
} from './networks.ts';

/** Samples, with a standard normal draw for z₁ and z₂ of each. Without one, a latent is taken at its mean. */
export interface Batch {
  samples: Tensor;
  noise?: { z1: Tensor; z2: Tensor };
}

/** All that does not depend on the class. */
interface Encoding {
  x: Tensor;
  context: Tensor[];
  z1: Tensor;
  /** −log q(z₁ | x) at that z₁, without the constant. */
  z1Surprise: Tensor;
  z2Noise?: Tensor;
}

const rowSums = (matrix: Tensor): Tensor => sum(matrix, [1]);
const halfSquare = (a: Tensor): Tensor => times(multiply(a, a), 0.5);

/** The terms of −log p(value), without the constant. */
function surprise(value: Tensor, { mean, logDeviation }: Gaussian): Tensor {
  return add(halfSquare(multiply(subtract(value, mean), exp(times(logDeviation, -1)))), logDeviation);
}

/** KL(q ‖ the standard normal). */
function divergence({ mean, logDeviation }: Gaussian): Tensor {
  const terms = subtract(add(halfSquare(mean), halfSquare(exp(logDeviation))), logDeviation);
  return subtract(rowSums(terms), scalar(mean.shape[1] / 2));
}

export class Bounds {
  private readonly architecture: Architecture;
  private readonly parameters: Parameters;
  private readonly klWeight: Tensor;

  /** `klWeight` is below 1 only while the KL terms are warmed up. */
  constructor(architecture: Architecture, parameters: Parameters, klWeight: Tensor = scalar(1)) {
    this.architecture = architecture;
    this.parameters = parameters;
    this.klWeight = klWeight;
  }

  /** F(x, y) of equation 3, and log q(y | z₁, x) for equation 6. `classes` is one-hot. */
  labelled(batch: Batch, classes: Tensor): { bound: Tensor; logChance: Tensor } {
    const encoding = this.encode(batch);
    const ofOwnClass = (values: Tensor): Tensor => rowSums(multiply(values, classes));
    return {
      bound: add(this.givenClass(encoding, classes), ofOwnClass(logPrior(encoding.context, this.parameters))),
      logChance: ofOwnClass(logSoftmax(this.classLogits(encoding))),
    };
  }

  /** U(x) of equation 7, summed exactly over the classes. */
  unlabelled(batch: Batch): Tensor {
    const encoding = this.encode(batch);
    return expectedOverClasses(this.ofEachClass(encoding), this.classLogits(encoding));
  }

  /**
   * The ELBO is U(x) at the q(y) that makes it tightest. With the classifier's own, a chance of 0.001 for a class
   * that lies 10,000 nats away would make an ordinary sample look strange.
   */
  infer(samples: Tensor): { probabilities: Tensor; elbo: Tensor; z1: Tensor } {
    const encoding = this.encode({ samples });
    const bounds = this.ofEachClass(encoding);
    return {
      probabilities: softmax(this.classLogits(encoding)),
      elbo: expectedOverClasses(bounds, bounds),
      z1: encoding.z1,
    };
  }

  private encode({ samples, noise }: Batch): Encoding {
    const { x, context } = scaled(samples, this.architecture);
    const qZ1 = gaussian([...context, x], this.parameters, 'qZ1');
    const z1Surprise = rowSums(noise ? add(qZ1.logDeviation, halfSquare(noise.z1)) : qZ1.logDeviation);
    return { x, context, z1: drawFrom(qZ1, noise?.z1), z1Surprise, z2Noise: noise?.z2 };
  }

  private classLogits({ x, context, z1 }: Encoding): Tensor {
    return perceptron(sideBySide([...context, x, z1]), this.parameters, 'qY');
  }

  /** F(x, y) − log p(y). */
  private givenClass({ x, context, z1, z1Surprise, z2Noise }: Encoding, y: Tensor): Tensor {
    const qZ2 = gaussian([...context, x, z1, y], this.parameters, 'qZ2');
    const z2 = drawFrom(qZ2, z2Noise);
    const pZ1 = gaussian([...context, z2, y], this.parameters, 'pZ1');
    const pX = gaussian([...context, z1, z2, y], this.parameters, 'pX');
    const logLikelihood = subtract(scalar((-x.shape[1] / 2) * Math.log(2 * Math.PI)), rowSums(surprise(x, pX)));
    // z₂ depends on z₁, so the divergence of z₁ has no closed form, and is taken at the draw.
    const divergences = add(subtract(rowSums(surprise(z1, pZ1)), z1Surprise), divergence(qZ2));
    return subtract(logLikelihood, multiply(divergences, this.klWeight));
  }

  /** F(x, y), with a column for each class. The classes share their noise, which steadies the gradient of q(y). */
  private ofEachClass({ x, context, z1, z1Surprise, z2Noise }: Encoding): Tensor {
    const { classCount } = this.architecture;
    /** A row for each sample and class. */
    const repeated = (rows: Tensor): Tensor =>
      reshape(sideBySide(Array(classCount).fill(rows)), [ANY_SIZE, rows.shape[1]]);
    const identity = Array.from({ length: classCount ** 2 }, (_, cell) => Number(cell % (classCount + 1) === 0));
    const y = reshape(add(times(slice(x, 1, 0, 1), 0), constant(identity)), [ANY_SIZE, classCount]);
    const encoding = {
      x: repeated(x),
      context: context.map(repeated),
      z1: repeated(z1),
      z1Surprise: repeated(z1Surprise),
      z2Noise: z2Noise && repeated(z2Noise),
    };
    return add(reshape(this.givenClass(encoding, y), [ANY_SIZE, classCount]), logPrior(context, this.parameters));
  }
}

/** Σ q(y) (F(x, y) − log q(y)), for the q(y) of these logits. */
function expectedOverClasses(bounds: Tensor, logits: Tensor): Tensor {
  return rowSums(multiply(softmax(logits), subtract(bounds, logSoftmax(logits))));
}
