/** Rounds off digits that no instrument or model stands behind. */
export function significant(value: number, digits: number): number {
  const decimals = digits - 1 - Math.floor(Math.log10(Math.abs(value)));
  // Going through text is exact at any size, and ten times slower.
  if (!(decimals >= 0 && decimals <= 15)) return Number(value.toPrecision(digits));
  return Math.round(value * 10 ** decimals) / 10 ** decimals;
}

export const volts = (value: number): string => `${significant(value, 3)} V`;
export const amps = (value: number): string => `${significant(value, 3)} A`;
export const percent = (share: number): string => `${Math.round(100 * share)} %`;

export function rounded<T extends { [Key in keyof T]?: number | null }>(values: T, digits: number): T {
  const copy: Record<string, number | null | undefined> = { ...values };
  for (const key in copy) copy[key] &&= significant(copy[key], digits);
  return copy as T;
}
