import { type ReadOptions, readSamples } from '../firmware-bridge/files/read-samples.ts';
import type { Sample } from '../firmware-bridge/samples.ts';
import type { Bundle } from '../models/bundle/read-bundle.ts';
import { diagnose } from './diagnosis/diagnose.ts';
import type { Verdict } from './diagnosis/verdict.ts';
import type { Site } from './site/site.ts';

export interface FileOptions extends Omit<ReadOptions, 'timezone' | 'strings' | 'onSkip'> {
  onSkip(path: string, problem: { line: number; message: string }): void;
  /** Called for each sample, with the count so far. */
  onProgress?(samples: number): void;
}

/** Streams the samples of each file in turn. */
export async function* readFiles(paths: string[], site: Site, options: FileOptions): AsyncGenerator<Sample> {
  const ofSite = { timezone: site.timezone, strings: [...site.strings.keys()] };
  for (const path of paths) {
    const onSkip: ReadOptions['onSkip'] = (problem) => options.onSkip(path, problem);
    yield* readSamples(path, { ...options, ...ofSite, onSkip });
  }
}

/** The samples of all the files, in time order. Nothing is given until every file has been read without error. */
export async function readInTimeOrder(paths: string[], site: Site, options: FileOptions): Promise<Sample[]> {
  const samples: Sample[] = [];
  for await (const sample of readFiles(paths, site, options)) {
    samples.push(sample);
    options.onProgress?.(samples.length);
  }
  return samples.sort((a, b) => a.time - b.time);
}

const BATCH_SIZE = 512;

/** Runs samples through the agent's pipeline, a batch at a time. */
export async function* replay(
  all: Sample[],
  site: Site,
  bundle: Bundle,
): AsyncGenerator<{ samples: Sample[]; verdicts: Verdict[] }> {
  for (let start = 0; start < all.length; start += BATCH_SIZE) {
    const samples = all.slice(start, start + BATCH_SIZE);
    const observations = samples.map((sample) => ({ sample }));
    yield { samples, verdicts: await diagnose(observations, site, bundle) };
  }
}
