import { clamp, mean, quantile } from '../../models/numeric.ts';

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

export function termValues(sample: Float32Array, { lows, highs, means, deviations }: Scaling, terms: Term[]): number[] {
  const scaled = means.map((centre, at) => (clamp(sample[at], lows[at], highs[at]) - centre) / deviations[at]);
  return terms.map((term) => {
    let product = 1;
    for (const feature of term) product *= scaled[feature];
    return product;
  });
}
