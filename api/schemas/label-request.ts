import { z } from 'zod';
import { labelSchema } from './label.ts';

export const authorField = z
  .string('Give your name.')
  .trim()
  .min(1, 'Give your name.')
  .max(100, 'Use at most 100 characters.');
export const noteField = z.string().trim().max(4000, 'Use at most 4,000 characters.');
export const classField = z
  .string('Name the fault.')
  .trim()
  .min(1, 'Name the fault.')
  .max(60, 'Use at most 60 characters.')
  .regex(/^\P{Cc}*$/u, 'Use one line of plain text.');

const onIncident = { incident: z.string(), author: authorField, note: noteField.optional() };
export const labelRequest = z.discriminatedUnion('action', [
  z.object({ action: z.enum(['confirm', 'repair']), ...onIncident }),
  z.object({ action: z.literal('correct'), ...onIncident, label: classField }),
  z.object({ action: z.literal('note'), ...onIncident, note: noteField.min(1, 'Write the note first.') }),
  z.object({
    action: z.literal('review'),
    author: authorField,
    label: classField,
    spans: labelSchema.shape.spans.min(1).max(1000),
  }),
]);
export type LabelRequest = z.input<typeof labelRequest>;
