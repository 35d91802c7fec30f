// Where each value lies, from the SunSpec Alliance's model definitions, whose point names these are.
// Offsets count from a model's ID register, or from the start of a repeating block.
import { INVERTER_STATES, type InverterState } from '../device.ts';
import type { NumberType } from '../modbus/values.ts';

export interface NumberPoint {
  offset: number;
  type: NumberType;
  /** The offset of its scale factor, always from the model's ID register. */
  scale?: number;
  /** The power of ten of a point that has no scale factor. */
  exponent?: number;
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
export const NOT_IMPLEMENTED: Record<NumberType, number> = {
  uint16: 0xffff,
  int16: -0x8000,
  uint32: 0xffffffff,
  int32: -0x80000000,
  float32: Number.NaN,
};

export const COMMON = {
  id: 1,
  points: { Mn: { offset: 2, count: 16 }, Md: { offset: 18, count: 16 } },
} satisfies { id: number; points: Record<string, TextPoint> };

export type InverterPoints = Points<'W' | 'DCA' | 'DCV' | 'DCW' | 'St' | 'Evt1'>;

const SCALED_INVERTER: InverterPoints = {
  W: { offset: 14, type: 'int16', scale: 15 },
  DCA: { offset: 27, type: 'uint16', scale: 28 },
  DCV: { offset: 29, type: 'uint16', scale: 30 },
  DCW: { offset: 31, type: 'int16', scale: 32 },
  St: { offset: 38, type: 'uint16' },
  Evt1: { offset: 40, type: 'uint32' },
};

const FLOAT_INVERTER: InverterPoints = {
  W: { offset: 22, type: 'float32' },
  DCA: { offset: 34, type: 'float32' },
  DCV: { offset: 36, type: 'float32' },
  DCW: { offset: 38, type: 'float32' },
  St: { offset: 48, type: 'uint16' },
  Evt1: { offset: 50, type: 'uint32' },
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

/** The values of St and DCSt from 1, and of InvSt from 0. Our own list is in SunSpec's order. */
export const OPERATING_STATES: readonly InverterState[] = INVERTER_STATES;

export const DER_AC = {
  id: 701,
  points: {
    St: { offset: 3, type: 'uint16' },
    InvSt: { offset: 4, type: 'uint16' },
    Alrm: { offset: 6, type: 'uint32' },
    W: { offset: 10, type: 'int16', scale: 116 },
    ThrotPct: { offset: 110, type: 'uint16' },
  } satisfies Points<string>,
};

export const CONTROLS = {
  id: 123,
  points: {
    WMaxLimPct: { offset: 5, type: 'uint16', scale: 23 },
    WMaxLim_Ena: { offset: 9, type: 'uint16' },
  } satisfies Points<string>,
};

export const DER_CONTROLS = {
  id: 704,
  points: {
    WMaxLimPctEna: { offset: 14, type: 'uint16' },
    WMaxLimPct: { offset: 15, type: 'uint16', scale: 54 },
    WSetEna: { offset: 22, type: 'uint16' },
    WSetMod: { offset: 23, type: 'uint16' },
    WSet: { offset: 24, type: 'int32', scale: 55 },
    WSetPct: { offset: 28, type: 'int16', scale: 56 },
  } satisfies Points<string>,
};

/** The power that a limit is a percentage of: the setting, or else the nameplate's. */
export const FULL_POWERS: { id: number; points: Points<string> }[] = [
  { id: 121, points: { WMax: { offset: 2, type: 'uint16', scale: 22 } } },
  {
    id: 702,
    points: { WMax: { offset: 26, type: 'uint16', scale: 45 }, WMaxRtg: { offset: 2, type: 'uint16', scale: 45 } },
  },
  { id: 120, points: { WRtg: { offset: 3, type: 'uint16', scale: 4 } } },
];
