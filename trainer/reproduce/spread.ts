import { mean, sum } from '../../models/numeric.ts';

/** "0.912 ± 0.004": the mean and standard deviation over seeds, or the one value of a single run. */
export function withSpread(values: number[], decimals = 3): string {
  const centre = mean(values);
  if (values.length < 2) return centre.toFixed(decimals);
  const deviation = Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
  return `${centre.toFixed(decimals)} ± ${deviation.toFixed(decimals)}`;
}
