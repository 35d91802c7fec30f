import { z } from 'zod';
import type { Cause, Verdict } from '../../diagnosis/verdict.ts';
import type { Names } from './names.ts';

export type { Verdict };

const CAUSES: Names<Cause> = {
  night: 'night',
  low_light: 'low_light',
  curtailed: 'curtailed',
  inverter_off: 'inverter_off',
  unsteady: 'unsteady',
  bad_sweep: 'bad_sweep',
  sensor_fault: 'sensor_fault',
  no_data: 'no_data',
};

const value = z.number().nullable();
const text = z.string().nullable();
const keyPoints = z.object({ voc: z.number(), isc: z.number(), vmp: z.number(), imp: z.number(), pmp: z.number() });
const probabilities = z.record(z.string(), z.number()).optional();

export const verdictSchema = z.object({
  kind: z.enum(['curve', 'reading']),
  id: text,
  time: z.string(),
  string: z.string(),
  verdict: z.string(),
  cause: z.enum(CAUSES).nullable(),
  confidence: value,
  reason: z.string(),
  irradiance: value,
  moduleTemp: value,
  measured: z.object({ voc: value.optional(), isc: value.optional(), vmp: value, imp: value, pmp: value }),
  expected: keyPoints.nullable(),
  basis: z.enum(['sensors', 'neighbours', 'history', 'shape']).nullable(),
  calibration: z.object({ voltage: z.number(), current: value }).nullable(),
  accumulated: z.boolean(),
  shape: z
    .object({
      fillFactor: z.number(),
      steps: value,
      iscSlope: value,
      vocSlope: value,
      shuntResistance: value,
      seriesResistance: value,
    })
    .nullish(),
  performanceFactor: value.optional(),
  stc: keyPoints.nullish(),
  models: z.object({ cnn: probabilities, mlrf: probabilities, sdgm: probabilities }),
  elbo: value,
  unfamiliar: z.boolean().nullable(),
  bundle: z.string(),
  clockUnset: z.boolean().optional(),
}) satisfies z.ZodType<Verdict>;
