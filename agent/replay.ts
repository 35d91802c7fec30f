import { readMapping } from '../firmware-bridge/files/column-mapping.ts';
import { type ReadOptions, readSamples } from '../firmware-bridge/files/read-samples.ts';
import type { Sample } from '../firmware-bridge/samples.ts';
import type { Bundle } from '../models/bundle/read-bundle.ts';
import { diagnose } from './diagnosis/diagnose.ts';
import { notJudged, type Verdict } from './diagnosis/verdict.ts';
import type { Site } from './site/site.ts';
import { byTime } from './store/time-order.ts';

type SetHere = 'timezone' | 'strings' | 'ratedCurrents' | 'mapping' | 'onSkip' | 'onNote';

export interface FileOptions extends Omit<ReadOptions, SetHere> {
  /** `--columns`: the path of a column mapping. */
  columns?: string;
  /** `--column`: single rules of one. */
  column?: string[];
  onSkip(path: string, problem: { line: number; message: string }): void;
  onNote?(path: string, message: string): void;
  /** Called for each sample, with the count so far. */
  onProgress?(samples: number): void;
}

/** Streams the samples of each file in turn. */
export async function* readFiles(paths: string[], site: Site, options: FileOptions): AsyncGenerator<Sample> {
  const strings = [...site.strings.keys()];
  const forAllFiles = {
    ...options,
    timezone: site.timezone,
    strings,
    ratedCurrents: new Map([...site.strings].map(([id, { twin }]) => [id, twin.rated.isc])),
    mapping: await readMapping(options.columns, options.column ?? [], strings),
  };
  for (const path of paths) {
    yield* readSamples(path, {
      ...forAllFiles,
      onSkip: (problem) => options.onSkip(path, problem),
      onNote: (message) => options.onNote?.(path, message),
    });
  }
}

/** The samples of all the files, in time order and in memory. Nothing is given until every file has been read. */
export async function readInTimeOrder(paths: string[], site: Site, options: FileOptions): Promise<Sample[]> {
  const samples: Sample[] = [];
  for await (const sample of readFiles(paths, site, options)) {
    samples.push(sample);
    options.onProgress?.(samples.length);
  }
  return samples.sort(byTime);
}

const BATCH_SIZE = 512;

function* batchesOf(all: Iterable<Sample>): Generator<Sample[]> {
  const batch: Sample[] = [];
  for (const sample of all) {
    if (batch.push(sample) === BATCH_SIZE) yield batch.splice(0);
  }
  if (batch.length > 0) yield batch;
}

function withDoubt(verdict: Verdict, sample: Sample): Verdict {
  return sample.kind === 'curve' && sample.doubt ? { ...verdict, ...notJudged('bad_sweep', sample.doubt) } : verdict;
}

/** Runs samples through the agent's pipeline, a batch at a time. */
export async function* replay(
  all: Iterable<Sample>,
  site: Site,
  bundle: Bundle,
): AsyncGenerator<{ samples: Sample[]; verdicts: Verdict[] }> {
  for (const samples of batchesOf(all)) {
    const observations = samples.map((sample) => ({ sample }));
    const verdicts = await diagnose(observations, site, bundle);
    yield { samples, verdicts: verdicts.map((verdict, index) => withDoubt(verdict, samples[index])) };
  }
}
