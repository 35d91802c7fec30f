import { z } from 'zod';
import type { Sample } from '../../firmware-bridge/samples.ts';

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

type Place = Pick<Sample, 'string' | 'kind' | 'time'>;

/** Gives a function that finds the newest label on a sample. */
export function labelFinder(labels: Label[]): (sample: Place) => string | null {
  interface Span {
    from: number;
    to: number;
    label: string;
    rank: number;
  }
  const [points, ranges] = [new Map<string, Span>(), new Map<string, Span[]>()];
  const standing = labels.filter(({ undone }) => !undone).sort((a, b) => Date.parse(a.created) - Date.parse(b.created));
  for (const [rank, { label, spans }] of standing.entries()) {
    if (label === null) continue;
    for (const { string, kind, from, to } of spans) {
      if (from === to) points.set(`${from} ${kind} ${string}`, { from, to, label, rank });
      else ranges.set(`${kind} ${string}`, [{ from, to, label, rank }, ...(ranges.get(`${kind} ${string}`) ?? [])]);
    }
  }
  return ({ string, kind, time }) => {
    const point = points.size > 0 ? points.get(`${time} ${kind} ${string}`) : undefined;
    const range =
      ranges.size > 0 ? ranges.get(`${kind} ${string}`)?.find(({ from, to }) => time >= from && time <= to) : undefined;
    return (range && range.rank > (point?.rank ?? -1) ? range : point)?.label ?? null;
  };
}

export function* withLabels<Item extends Sample>(samples: Iterable<Item>, labels: Label[]): Generator<Item> {
  const labelOf = labelFinder(labels);
  for (const sample of samples) {
    sample.label = labelOf(sample) ?? sample.label;
    yield sample;
  }
}
