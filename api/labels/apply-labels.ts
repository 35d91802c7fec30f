import type { Sample } from '../../diagnosis/observation.ts';
import type { Label } from '../schemas/label.ts';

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
