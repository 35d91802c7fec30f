import { clamp, mean, quantile } from '../../models/numeric.ts';
import type { Design } from './mlr.ts';

/** A product of features, as their indices. The empty term is the constant 1. */
export type Term = number[];

/** How each feature is limited and standardised before terms are formed. */
export interface Scaling {
  lows: number[];
  highs: number[];
  means: number[];
  deviations: number[];
}

/** A polynomial runs wild outside its data, so each feature is held inside all but this share of it at either end. */
const TAIL = 0.0005;

export function fitScaling(samples: Float32Array[]): Scaling {
  const scaling: Scaling = { lows: [], highs: [], means: [], deviations: [] };
  for (let feature = 0; feature < samples[0].length; feature++) {
    const values = samples.map((sample) => sample[feature]);
    const [low, high] = [quantile(values, TAIL), quantile(values, 1 - TAIL)];
    const held = values.map((value) => clamp(value, low, high));
    const centre = mean(held);
    scaling.lows.push(low);
    scaling.highs.push(high);
    scaling.means.push(centre);
    scaling.deviations.push(low === high ? 1 : Math.sqrt(mean(held.map((value) => (value - centre) ** 2))));
  }
  return scaling;
}

/** The constant, every feature, then all products of 2 to `degree` of the `enhanced` features. */
export function polynomialTerms(featureCount: number, enhanced: number[], degree: number): Term[] {
  const terms: Term[] = [[], ...Array.from({ length: featureCount }, (_, feature) => [feature])];
  let products = enhanced.map((feature) => [feature]);
  for (let order = 2; order <= degree; order++) {
    products = products.flatMap((term) =>
      enhanced.filter((next) => next >= term[order - 2]).map((next) => [...term, next]),
    );
    terms.push(...products);
  }
  return terms;
}

/** Every sample's terms. `terms` are as `polynomialTerms` gives them: each is an earlier one times a feature. */
export function designOf(samples: Float32Array[], { lows, highs, means, deviations }: Scaling, terms: Term[]): Design {
  const width = terms.length;
  const columns = new Map(terms.map((term, column) => [String(term), column]));
  const stems = Int32Array.from(terms, (term) => columns.get(String(term.slice(0, -1))) ?? 0);
  const lastFactors = Int32Array.from(terms, (term) => term.at(-1) ?? 0);
  const rows = new Float32Array(samples.length * width);
  const [scaled, products] = [new Float64Array(means.length), new Float64Array(width).fill(1)];
  for (const [row, sample] of samples.entries()) {
    for (let at = 0; at < scaled.length; at++) {
      scaled[at] = (clamp(sample[at], lows[at], highs[at]) - means[at]) / deviations[at];
    }
    for (let column = 1; column < width; column++) {
      products[column] = products[stems[column]] * scaled[lastFactors[column]];
    }
    rows.set(products, row * width);
  }
  return { rows, width };
}
