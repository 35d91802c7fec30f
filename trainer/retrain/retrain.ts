import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { readBundle, readTrainedDayModel, readTrainedModels } from '../../models/bundle/read-bundle.ts';
import { type TrainedBundle, writeBundle } from '../../models/bundle/write-bundle.ts';
import { withSpreadLabels } from '../labelling/spread-labels.ts';
import { Random } from '../random.ts';
import { gather } from '../train/gather.ts';
import type { SampleSource } from '../train/sample-source.ts';
import { trainOnce } from '../train/train-models.ts';
import { type CandidateData, candidateData } from './candidate-data.ts';
import { type Check, promotionChecks } from './promotion.ts';

export interface RetrainOptions {
  seed: number;
  /** With the share of the training that is done, from 0 to 1. */
  onProgress(done: number): void;
  onChecking(): void;
}

export interface Retrained {
  /** Null where there are no labels to learn from. It may replace the bundle in use only if every check passes. */
  candidate: { id: string; bundle: TrainedBundle; checks: Check[]; how: CandidateData['how'] } | null;
  notes: string[];
}

/** It starts from the shipped models each time: the labels are all still there, and nothing drifts from run to run. */
async function trainCandidate(
  { site }: SampleSource,
  data: CandidateData,
  { seed, onProgress }: RetrainOptions,
): Promise<TrainedBundle & { notes: string[] }> {
  const { samples, spread } = withSpreadLabels(data.training, site, new Random(seed));
  const source: SampleSource = {
    site,
    samples: async function* () {
      yield* samples;
    },
  };
  const gathered = await gather(source, ['cnn', 'sdgm', 'mlrfCurve', 'mlrfReading'], { seed, ignoreLabel: [] });
  const shipped = readTrainedModels();
  const results = await trainOnce(gathered.samples, {
    current: shipped,
    fromScratch: false,
    seed,
    onProgress,
  });
  const scores = { data: 'Checked as a whole bundle: see its report', samples: data.heldOut.length, fScore: {} };
  const trained = results.map(({ model, notes: _, ...exported }) => [model, { ...exported, scores }]);
  const notes = [
    `MECA spread the labels to ${spread} more readings.`,
    ...results.flatMap(({ model, notes }) => notes.map((note) => `${model}: ${note}`)),
  ];
  return {
    trainedOn: `Samples of the site "${site.name}", and simulated ones`,
    seed,
    models: { ...shipped, ...Object.fromEntries(trained) },
    dayModel: readTrainedDayModel(),
    notes,
  };
}

/** Trains a candidate on a site's samples, and checks it against the bundle in use. */
export async function retrainAndCheck(
  source: SampleSource,
  current: Bundle,
  options: RetrainOptions,
): Promise<Retrained> {
  const data = await candidateData(source, new Random(options.seed));
  if (data.heldOut.length === 0) return { candidate: null, notes: data.notes };
  const { notes, ...bundle } = await trainCandidate(source, data, options);
  options.onChecking();
  // It is checked as a box would run it: from its files.
  const folder = mkdtempSync(join(tmpdir(), 'stringwatch-candidate-'));
  try {
    const { id } = writeBundle(join(folder, 'bundle'), bundle);
    const checks = await promotionChecks(current, await readBundle(join(folder, 'bundle')), data, source.site);
    return { candidate: { id, bundle, checks, how: data.how }, notes: [...data.notes, ...notes] };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
