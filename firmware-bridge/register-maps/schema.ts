import { z } from 'zod';
import { NUMBER_TYPES, type NumberType } from '../modbus/values.ts';

const register = z.strictObject({
  /** As on the wire: from 0. */
  address: z.int().min(0).max(0xffff),
  type: z.enum(Object.keys(NUMBER_TYPES) as NumberType[]),
  /** The value is the register × 10^exponent, in W/m², °C or m/s. */
  exponent: z.int().min(-10).max(10),
  /** Register contents that mean "no value". */
  missing: z.array(z.number()).default([]),
  note: z.string().optional(),
});

/** A Modbus device that needs no code of its own: its factory settings, and where its values lie. */
export const registerMapSchema = z.strictObject({
  name: z.string().regex(/^[a-z0-9]+(-[a-z0-9]+)*$/),
  maker: z.string().min(1),
  model: z.string().min(1),
  /** The document that the addresses come from. */
  source: z.string().min(1),
  baud: z.int().positive(),
  parity: z.enum(['none', 'even', 'odd']),
  unit: z.int().min(0).max(255),
  table: z.enum(['holding', 'input']),
  values: z
    .partialRecord(z.enum(['irradiance', 'moduleTemp', 'ambientTemp', 'windSpeed']), register)
    .refine((values) => Object.keys(values).length > 0, 'needs at least one value'),
});

export type RegisterMap = z.infer<typeof registerMapSchema>;
export type MappedRegister = z.infer<typeof register>;
