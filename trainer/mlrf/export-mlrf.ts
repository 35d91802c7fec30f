import { MODEL_INPUT, MODEL_OUTPUT } from '../../models/bundle/manifest.ts';
import { clamp } from '../../models/numeric.ts';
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
import { ANY_SIZE, constant, input, scalar, type Tensor } from '../graph/tensor.ts';
import type { ExportedModel } from '../method.ts';
import { embedModel } from './embed-model.ts';
import type { Head } from './mlrf.ts';
import type { Scaling, Term } from './terms.ts';

/** The matrix with a last column of ones. */
function withOnes(matrix: Tensor): Tensor {
  return concat([matrix, add(times(slice(matrix, 1, 0, 1), 0), scalar(1))], 1);
}

/** Each head's log-odds: limits, scaling, polynomial terms, and weights that hold the PCA and the division by c. */
function scoresOf({ lows, highs, means, deviations }: Scaling, heads: Head[]): Tensor {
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
  // The ones pad the shorter terms.
  const factors = withOnes(scaled);
  const degree = Math.max(...[...terms.values()].map((term) => term.length));
  const products = Array.from({ length: degree }, (_, position) =>
    pickColumns(
      factors,
      [...terms.values()].map((term) => term[position] ?? means.length),
    ),
  ).reduce(multiply);
  return matrixProduct(products, constant(weights, [terms.size, heads.length]));
}

function exportOdds(scores: Tensor, priorOddsAgainst: Tensor): Uint8Array {
  const oddsAgainst = multiply(priorOddsAgainst, exp(minimum(times(scores, -1), scalar(80))));
  const probabilities = divide(scalar(1), add(scalar(1), oddsAgainst));
  // Large terms cancel each other, and single precision would lose the fifth decimal.
  return toOnnx({ [MODEL_OUTPUT]: probabilities }, { edges: 'float32', arithmetic: 'float64' });
}

/** One graph from raw features to each head's probability. */
export function exportMlrf(scaling: Scaling, heads: Head[]): Uint8Array {
  return exportOdds(scoresOf(scaling, heads), scalar(1));
}

/** The base is never taken to be surer than this, so that a site can overrule it with moderate weights. */
const LEAST_DOUBT = 0.005;

/** The log-odds that `exportCorrections` starts from, where the base gives this chance. */
export function offsetOf(baseChance: number): number {
  const held = clamp(baseChance, LEAST_DOUBT, 1 - LEAST_DOUBT);
  return Math.log(held / (1 - held));
}

const BASE_OUTPUT = 'base';

/** One graph that holds `base`. The first heads correct those of the base, in order; further heads stand alone. */
export function exportCorrections(scaling: Scaling, heads: Head[], base: ExportedModel): Uint8Array {
  const count = base.classes.length;
  const chances = input(BASE_OUTPUT, [ANY_SIZE, count]);
  const held = minimum(maximum(chances, scalar(LEAST_DOUBT)), scalar(1 - LEAST_DOUBT));
  const oddsAgainst = pickColumns(
    withOnes(divide(subtract(scalar(1), held), held)),
    heads.map((_, column) => Math.min(column, count)),
  );
  return embedModel(exportOdds(scoresOf(scaling, heads), oddsAgainst), BASE_OUTPUT, base.onnx);
}
