import type { Verdict } from '../agent/diagnosis/verdict.ts';
import { type FileOptions, readInTimeOrder, replay } from '../agent/replay.ts';
import { readSite } from '../agent/site/read-site.ts';
import type { Sample } from '../firmware-bridge/samples.ts';
import { readBundle } from '../models/bundle/read-bundle.ts';
import { counted, printable, progressReporter, skipReporter } from './output.ts';

export interface ReplayOptions extends Omit<FileOptions, 'onSkip' | 'onProgress'> {
  config: string;
  models?: string;
}

type BatchHandler = (samples: Sample[], verdicts: Verdict[]) => Promise<void> | void;

export interface Replay {
  samples: Sample[];
  /** Diagnoses the samples in order, and ends with a count of each verdict on standard error. */
  run(handleBatch: BatchHandler): Promise<void>;
}

/** Reads the site file, the models and every file first, so that bad input is refused before anything is done. */
export async function prepareReplay(files: string[], options: ReplayOptions): Promise<Replay> {
  const site = readSite(options.config);
  const bundle = await readBundle(options.models);
  const skips = skipReporter();
  const samples = await readInTimeOrder(files, site, {
    ...options,
    onSkip: skips.onSkip,
    onProgress: progressReporter((done) => `Read ${done} samples…`),
  });

  async function run(handleBatch: BatchHandler): Promise<void> {
    const tally = new Map<string, number>();
    const report = progressReporter((done) => `Diagnosed ${done} of ${samples.length} samples…`);
    let done = 0;
    for await (const batch of replay(samples, site, bundle)) {
      await handleBatch(batch.samples, batch.verdicts);
      for (const { verdict } of batch.verdicts) tally.set(verdict, (tally.get(verdict) ?? 0) + 1);
      done += batch.samples.length;
      report(done);
    }
    const counts = [...tally].sort((a, b) => b[1] - a[1]).map(([verdict, count]) => `${count} ${verdict}`);
    const skipped = skips.count > 0 ? ` ${counted(skips.count, 'row')} skipped.` : '';
    console.error(printable(`${counted(done, 'sample')}${done > 0 ? `: ${counts.join(', ')}` : ''}.${skipped}`));
  }
  return { samples, run };
}
