// The JSON that the routes give. The page imports the types, and the OpenAPI document is made from the schemas.
import { z } from 'zod';
import { incidentSchema } from '../../api/schemas/incident.ts';
import { CAUSES, type Verdict } from '../../diagnosis/verdict.ts';
import { ALARM_NAMES, type AlarmKind } from '../../firmware-bridge/device.ts';
import { labelSchema } from '../labels/label.ts';
import type { Status } from '../polling/health.ts';
import type { HistoryPoint } from '../store/history.ts';

const value = z.number().nullable();
const text = z.string().nullable();
const keyPoints = z.object({ voc: z.number(), isc: z.number(), vmp: z.number(), imp: z.number(), pmp: z.number() });
const probabilities = z.record(z.string(), z.number()).optional();
const points = z.array(z.object({ voltage: z.number(), current: z.number() }));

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

export const stringStateSchema = z.object({
  id: z.string(),
  reading: verdictSchema.nullable(),
  curve: verdictSchema.nullable(),
});
export type StringState = z.infer<typeof stringStateSchema>;

const statusSchema = z.object({
  status: z.enum(['waiting', 'ok', 'asleep', 'failing']),
  problem: text,
  since: text,
  alarms: z.array(z.object({ kind: z.enum(Object.keys(ALARM_NAMES) as AlarmKind[]), input: value })),
}) satisfies z.ZodType<Status>;

export const siteStateSchema = z.object({
  name: z.string(),
  timezone: z.string(),
  simulated: z.boolean().describe('True in the demo.'),
  pollSeconds: z.number(),
  time: z.string().describe("The agent's clock, against which a verdict's age is measured."),
  strings: z.array(
    z.object({
      id: z.string(),
      series: z.number(),
      parallel: z.number(),
      ratedPower: z.number(),
      tracer: text,
      isolated: z.boolean(),
    }),
  ),
  devices: z.array(statusSchema.extend({ id: z.string(), profile: z.string() })),
  store: statusSchema,
  inbox: statusSchema
    .extend({ folder: z.string(), refused: z.array(z.object({ file: z.string(), problem: z.string() })) })
    .optional(),
  sync: z.object({ url: z.string(), lastSuccess: text, problem: text }).nullable(),
  warnings: z.array(z.string()),
});
export type SiteState = z.infer<typeof siteStateSchema>;

export const curvePlotSchema = z.object({
  sequence: z.number(),
  verdict: verdictSchema,
  measured: points.describe('Cleaned where the points make a curve, else as they came.'),
  expected: points.nullable().describe('Null where the conditions were not measured.'),
});
export type CurvePlot = z.infer<typeof curvePlotSchema>;

const historyPoint = z.object({
  start: z.number(),
  power: z.number(),
  expectedPower: value,
  ratio: value,
  neighboursRatio: value,
  faultyShare: value,
});
export const historySchema = z.object({
  span: z.number().describe('The milliseconds that each point covers.'),
  points: z.array(historyPoint satisfies z.ZodType<HistoryPoint>),
});
export type StringHistory = z.infer<typeof historySchema>;

export const labelledIncidentSchema = incidentSchema.extend({
  label: text.describe('The class that a technician gave it.'),
});
export type LabelledIncident = z.infer<typeof labelledIncidentSchema>;

export const incidentDetailSchema = z.object({
  incident: incidentSchema,
  labels: z.array(labelSchema),
  classes: z.array(z.string()),
});
export type IncidentDetail = z.infer<typeof incidentDetailSchema>;

export const reviewGroupSchema = z.object({
  string: z.string(),
  from: z.number(),
  to: z.number(),
  samples: z.number(),
  verdict: z.string(),
  voltageRatio: z.number(),
  currentRatio: z.number(),
  irradiance: z.number(),
  suggestion: z
    .object({ label: z.string(), probability: z.number() })
    .nullable()
    .describe("MECA's, where labels allow one."),
  why: z.string(),
});
export type ReviewGroup = z.infer<typeof reviewGroupSchema>;

export const modelsStateSchema = z.object({
  id: z.string(),
  trainedOn: z.string(),
  models: z.array(
    z.object({
      name: z.string(),
      classes: z.array(z.string()),
      data: z.string(),
      samples: z.number(),
      fScore: z.record(z.string(), z.number()),
    }),
  ),
  isFixed: z.boolean(),
  canRollBack: z.boolean(),
  progress: text.describe('Set while it retrains.'),
  lastRetraining: z
    .object({ time: z.string(), promoted: z.boolean(), summary: z.string(), report: z.string() })
    .nullable(),
});
export type ModelsState = z.infer<typeof modelsStateSchema>;

export const uploadSchema = z.object({
  verdicts: z.array(verdictSchema).describe('The last 200.'),
  messages: z.string(),
});
export type Upload = z.infer<typeof uploadSchema>;
