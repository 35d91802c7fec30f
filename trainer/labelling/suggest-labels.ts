import { Backlog, type Suggester } from '../meca/backlog.ts';
import type { Refusal, Suggestion } from '../meca/band.ts';
import { Random } from '../random.ts';
import type { SampleSource } from '../train/sample-source.ts';
import { type Unusable, withTwin } from './spread-labels.ts';

/** The first pass. `unusedLabels` counts those on samples that MECA cannot use. */
export async function surveyBacklog(
  source: SampleSource,
  seed: number,
): Promise<{ backlog: Backlog; unlabelled: number; unusedLabels: number }> {
  const backlog = new Backlog(new Random(seed));
  let [unlabelled, unusedLabels] = [0, 0];
  for await (const sample of source.samples()) {
    const reading = sample.kind === 'reading' ? withTwin(sample, source.site) : null;
    if (reading && typeof reading !== 'string') backlog.add(reading, sample.label);
    else if (sample.label !== null) unusedLabels++;
    if (reading && sample.label === null) unlabelled++;
  }
  return { backlog, unlabelled, unusedLabels };
}

/** The second pass: for each unlabelled reading, a label or why there is none. */
export async function* answers(
  source: SampleSource,
  suggester: Suggester,
): AsyncGenerator<{ time: string; string: string; answer: Suggestion | Unusable | Refusal }> {
  for await (const sample of source.samples()) {
    if (sample.kind !== 'reading' || sample.label !== null) continue;
    const reading = withTwin(sample, source.site);
    const answer = typeof reading === 'string' ? reading : suggester.suggest(reading);
    yield { time: new Date(sample.time).toISOString(), string: sample.string, answer };
  }
}
