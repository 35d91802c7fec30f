// The JSON of the screen that writes the first site file.
import { z } from 'zod';

export const deviceSchema = z.object({
  id: z.string().min(1).max(100),
  settings: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).optional()),
  inputs: z.array(z.int()).nullable(),
  remarks: z.array(z.string()),
});
export type FoundDevice = z.infer<typeof deviceSchema>;

export const outcomeSchema = z.object({
  mistakes: z.array(z.object({ key: z.string().nullable(), message: z.string() })),
});
export type SetupOutcome = z.infer<typeof outcomeSchema>;

const answerKey = z.enum([
  'name',
  'timezone',
  'latitude',
  'longitude',
  'voc',
  'isc',
  'vmp',
  'imp',
  'cells',
  'iscTempCoeff',
  'vocTempCoeff',
  'bypassDiodes',
  'series',
  'parallel',
  'strings',
]);
export type AnswerKey = z.infer<typeof answerKey>;

/** As typed. */
export type Answers = Partial<Record<AnswerKey, string>>;

export const setupRequest = z.object({
  answers: z.partialRecord(answerKey, z.string().max(200)),
  module: z.string().max(200),
  devices: z.array(deviceSchema).max(100),
});
