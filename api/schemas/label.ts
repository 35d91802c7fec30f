import { z } from 'zod';

export const LABEL_ACTIONS = ['confirm', 'correct', 'note', 'repair', 'review', 'import'] as const;

/** What someone said of some samples. It is never deleted: undoing marks it. */
export const labelSchema = z.object({
  id: z.string().min(1).max(100),
  action: z.enum(LABEL_ACTIONS),
  author: z.string().max(200),
  created: z.iso.datetime(),
  incident: z.string().max(100).nullable(),
  label: z.string().max(200).nullable().describe('The class of the samples. Null for a note.'),
  note: z.string().max(4000).nullable(),
  spans: z
    .array(z.object({ string: z.string(), kind: z.enum(['reading', 'curve']), from: z.number(), to: z.number() }))
    .describe('The samples, from and to in milliseconds since 1970, both included.'),
  undone: z.boolean(),
});
export type Label = z.infer<typeof labelSchema>;
