/** Rounds off digits that no instrument or model stands behind. */
export function significant(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

export const volts = (value: number): string => `${significant(value, 3)} V`;
export const amps = (value: number): string => `${significant(value, 3)} A`;
export const percent = (share: number): string => `${Math.round(100 * share)} %`;

export function rounded<T extends { [Key in keyof T]?: number | null }>(values: T, digits: number): T {
  const copy: Record<string, number | null | undefined> = { ...values };
  for (const key in copy) copy[key] &&= significant(copy[key], digits);
  return copy as T;
}
