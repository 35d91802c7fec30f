import { MODEL_INPUT, MODEL_OUTPUT } from '../../models/bundle/manifest.ts';
import { toOnnx } from '../graph/onnx.ts';
import {
  add,
  concat,
  divide,
  exp,
  matrixProduct,
  maximum,
  minimum,
  multiply,
  pickColumns,
  slice,
  subtract,
  times,
} from '../graph/operations.ts';
import { ANY_SIZE, constant, input, scalar } from '../graph/tensor.ts';
import type { Head } from './mlrf.ts';
import type { Scaling, Term } from './terms.ts';

/** One graph from raw features to each head's probability: limits, scaling, polynomial terms and division by c. */
export function exportMlrf({ lows, highs, means, deviations }: Scaling, heads: Head[]): Uint8Array {
  // Heads share most of their terms, so each is computed once.
  const keyOf = (term: Term): string => String(term.toSorted((a, b) => a - b));
  const terms = new Map(heads.flatMap((head) => head.terms.map((term) => [keyOf(term), term])));
  const keys = [...terms.keys()];
  const weights = new Float64Array(terms.size * heads.length);
  for (const [column, head] of heads.entries()) {
    for (const [index, term] of head.terms.entries()) {
      weights[keys.indexOf(keyOf(term)) * heads.length + column] = head.weights[index];
    }
  }

  const features = input(MODEL_INPUT, [ANY_SIZE, means.length]);
  const held = minimum(maximum(features, constant(lows)), constant(highs));
  const scaled = divide(subtract(held, constant(means)), constant(deviations));
  // A last column of ones pads the shorter terms.
  const factors = concat([scaled, add(times(slice(scaled, 1, 0, 1), 0), scalar(1))], 1);
  const degree = Math.max(...[...terms.values()].map((term) => term.length));
  const products = Array.from({ length: degree }, (_, position) =>
    pickColumns(
      factors,
      [...terms.values()].map((term) => term[position] ?? means.length),
    ),
  ).reduce(multiply);
  const scores = matrixProduct(products, constant(weights, [terms.size, heads.length]));
  const probabilities = divide(scalar(1), add(scalar(1), exp(minimum(times(scores, -1), scalar(80)))));
  // Large terms cancel each other, and single precision would lose the fifth decimal.
  return toOnnx({ [MODEL_OUTPUT]: probabilities }, { edges: 'float32', arithmetic: 'float64' });
}
