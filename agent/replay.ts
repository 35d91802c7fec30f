import type { Monitor } from '../diagnosis/monitor.ts';
import type { Observation } from '../diagnosis/observation.ts';
import type { Verdict } from '../diagnosis/verdict.ts';
import { readMapping } from '../firmware-bridge/files/column-mapping.ts';
import { type ReadOptions, readSamples } from '../firmware-bridge/files/read-samples.ts';
import { byTime } from '../firmware-bridge/files/time-order.ts';
import type { Sample } from '../firmware-bridge/samples.ts';
import { batchesOf } from './batches.ts';
import type { Site } from './site/site.ts';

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

export interface ReplayedBatch {
  samples: Sample[];
  verdicts: Verdict[];
}

function* observationsOf(samples: Iterable<Sample>): Generator<Observation> {
  for (const sample of samples) yield { sample };
}

/** Runs samples in time order through a pipeline, a batch at a time. One that is given twice counts once. */
export async function* replay(all: Iterable<Sample>, monitor: Pick<Monitor, 'observe'>): AsyncGenerator<ReplayedBatch> {
  for (const { given, distinct, places } of batchesOf(observationsOf(all))) {
    const judged = await monitor.observe(distinct);
    const samples = given.map(({ sample }) => sample);
    const verdicts = samples.map((sample, at) =>
      sample.kind === 'curve' ? { ...judged[places[at]], id: sample.id } : judged[places[at]],
    );
    yield { samples, verdicts };
  }
}
