/** The number formats in registers. All put the high byte and the high word first. */
export const NUMBER_TYPES = {
  uint16: { count: 1, decode: (bytes: Buffer, at = 0): number => bytes.readUInt16BE(at) },
  int16: { count: 1, decode: (bytes: Buffer, at = 0): number => bytes.readInt16BE(at) },
  uint32: { count: 2, decode: (bytes: Buffer, at = 0): number => bytes.readUInt32BE(at) },
  int32: { count: 2, decode: (bytes: Buffer, at = 0): number => bytes.readInt32BE(at) },
  // A float32 holds six sure digits; the rest would show as noise in a double.
  float32: { count: 2, decode: (bytes: Buffer, at = 0): number => Number(bytes.readFloatBE(at).toPrecision(6)) },
} as const;

export type NumberType = keyof typeof NUMBER_TYPES;

/** raw × 10^exponent. Divides where it can, because 128 × 0.1 is not the double nearest to 12.8. */
export function scaleByPowerOfTen(raw: number, exponent: number): number {
  return exponent < 0 ? raw / 10 ** -exponent : raw * 10 ** exponent;
}

/** A string ends at its first NUL. Control characters are dropped, since the text reaches terminals. */
export function decodeText(bytes: Buffer | null): string | null {
  const [text] = (bytes?.toString('utf8') ?? '').split('\0');
  return text.replace(/[\p{Cc}\uFFFD]/gu, '').trim() || null;
}

export function hasBit(value: number, bit: number): boolean {
  return ((value >>> bit) & 1) === 1;
}
