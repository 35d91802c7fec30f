// Where each value lies, from the SunSpec Alliance's model definitions, whose point names these are.
// Offsets count from a model's ID register, or from the start of a repeating block.
import type { InverterState } from '../device.ts';
import type { NumberType } from '../modbus/values.ts';

export interface NumberPoint {
  offset: number;
  type: NumberType;
  /** The offset of its scale factor, always from the model's ID register. */
  scale?: number;
}

export interface TextPoint {
  offset: number;
  count: number;
}

export type Points<Name extends string> = Record<Name, NumberPoint>;

/** "SunS", at the base address. */
export const MARKER = Buffer.from('SunS', 'latin1');
export const END_ID = 0xffff;
/** A model's ID and length, which that length does not count. */
export const HEADER_LENGTH = 2;

/** "Not implemented": SunSpec Device Information Model Specification 1.2.1. A scale factor is an int16. */
export const NOT_IMPLEMENTED: Record<NumberType, number> = { uint16: 0xffff, int16: -0x8000, float32: Number.NaN };

export const COMMON = {
  id: 1,
  points: { Mn: { offset: 2, count: 16 }, Md: { offset: 18, count: 16 } },
} satisfies { id: number; points: Record<string, TextPoint> };

export type InverterPoints = Points<'W' | 'DCA' | 'DCV' | 'DCW' | 'St'>;

const SCALED_INVERTER: InverterPoints = {
  W: { offset: 14, type: 'int16', scale: 15 },
  DCA: { offset: 27, type: 'uint16', scale: 28 },
  DCV: { offset: 29, type: 'uint16', scale: 30 },
  DCW: { offset: 31, type: 'int16', scale: 32 },
  St: { offset: 38, type: 'uint16' },
};

const FLOAT_INVERTER: InverterPoints = {
  W: { offset: 22, type: 'float32' },
  DCA: { offset: 34, type: 'float32' },
  DCV: { offset: 36, type: 'float32' },
  DCW: { offset: 38, type: 'float32' },
  St: { offset: 48, type: 'uint16' },
};

/** By model ID: single, split and three phase. */
export const INVERTERS: Record<number, InverterPoints> = {
  101: SCALED_INVERTER,
  102: SCALED_INVERTER,
  103: SCALED_INVERTER,
  111: FLOAT_INVERTER,
  112: FLOAT_INVERTER,
  113: FLOAT_INVERTER,
};

/** The values of St, from 1. */
export const OPERATING_STATES: InverterState[] = [
  'off',
  'sleeping',
  'starting',
  'running',
  'throttled',
  'stopping',
  'fault',
  'standby',
];

export const MPPT = {
  id: 160,
  points: { N: { offset: 8, type: 'uint16' } } satisfies Points<string>,
  firstBlock: 10,
  blockLength: 20,
  blockPoints: {
    ID: { offset: 0, type: 'uint16' },
    DCA: { offset: 9, type: 'uint16', scale: 2 },
    DCV: { offset: 10, type: 'uint16', scale: 3 },
    DCW: { offset: 11, type: 'uint16', scale: 4 },
  } satisfies Points<string>,
};

/** A point of the repeating block with this index, from 0, with its offset from the model's ID register. */
export function inMpptBlock(point: NumberPoint, index: number): NumberPoint {
  return { ...point, offset: MPPT.firstBlock + index * MPPT.blockLength + point.offset };
}
