import type { Monitor } from '../diagnosis/monitor/monitor.ts';
import type { Verdict } from '../diagnosis/verdict.ts';
import { readMapping } from '../firmware-bridge/files/column-mapping.ts';
import { type ReadOptions, readSamples } from '../firmware-bridge/files/read-samples.ts';
import { byTime } from '../firmware-bridge/files/time-order.ts';
import type { Sample } from '../firmware-bridge/samples.ts';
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

const BATCH_SIZE = 512;

/** A moment's samples stay together, since each is held against the others. */
function* batchesOf(all: Iterable<Sample>): Generator<Sample[]> {
  let batch: Sample[] = [];
  for (const sample of all) {
    const isBetweenMoments = sample.time !== batch.at(-1)?.time || sample.kind === 'curve';
    if (batch.length >= BATCH_SIZE && (isBetweenMoments || batch.length >= 8 * BATCH_SIZE)) {
      yield batch;
      batch = [];
    }
    batch.push(sample);
  }
  if (batch.length > 0) yield batch;
}

export interface ReplayedBatch {
  samples: Sample[];
  verdicts: Verdict[];
}

/**
 * Runs samples in time order through the agent's pipeline, a batch at a time. Those that are no newer than what the
 * monitor has seen before go through `past`, so that they neither count twice nor turn its time back.
 */
export async function* replay(all: Iterable<Sample>, monitor: Monitor, past = monitor): AsyncGenerator<ReplayedBatch> {
  const known = new Map<string, number>();
  const isNew = (sample: Sample): boolean => {
    const key = sample.kind + sample.string;
    if (!known.has(key)) known.set(key, monitor.lastSeen(sample));
    return past === monitor || sample.time > (known.get(key) as number);
  };
  for (const batch of batchesOf(all)) {
    for (const [own, samples] of [
      [past, batch.filter((sample) => !isNew(sample))],
      [monitor, batch.filter(isNew)],
    ] as const) {
      if (samples.length > 0) yield { samples, verdicts: await own.observe(samples.map((sample) => ({ sample }))) };
    }
  }
}
