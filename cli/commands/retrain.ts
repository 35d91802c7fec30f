import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RetrainingOutcome } from '../../api/service/retraining.ts';
import { readBundle, readTrainedModels } from '../../models/bundle/read-bundle.ts';
import { checkBundleTarget, type TrainedBundle, writeBundle } from '../../models/bundle/write-bundle.ts';
import { withSpreadLabels } from '../../trainer/labelling/spread-labels.ts';
import { Random } from '../../trainer/random.ts';
import { type CandidateData, candidateData } from '../../trainer/retrain/candidate-data.ts';
import { type Check, passes, promotionChecks } from '../../trainer/retrain/promotion.ts';
import { gather } from '../../trainer/train/gather.ts';
import type { SampleSource } from '../../trainer/train/sample-source.ts';
import { trainOnce } from '../../trainer/train/train-models.ts';
import { alignedLines, printable, printLines, progressWithTimeLeft } from '../output.ts';
import { openSource, type SourceOptions } from '../sample-source.ts';

interface RetrainOptions extends SourceOptions {
  out: string;
  models?: string;
  seed: number;
  json?: boolean;
}

const HELD_OUT: Record<CandidateData['how'], string> = {
  days: 'Whole labelled days were held out.',
  incidents: 'There are too few labelled days to hold some out for every class, so whole incidents were held out.',
  later_part:
    'There are too few labelled days and incidents, so the later part of an incident was held out. That flatters the candidate.',
};

function checkLines(checks: Check[]): string[] {
  const rows = checks.map((check) => [
    check.name,
    ...[check.current, check.candidate, check.needed].map((share) => share.toFixed(3)),
    passes(check) ? 'passes' : 'FAILS',
  ]);
  return alignedLines([['Check', 'In use', 'Candidate', 'Needed', ''], ...rows]);
}

/** It starts from the shipped models each time: the labels are all still there, and nothing drifts from run to run. */
async function trainCandidate(
  { site }: SampleSource,
  data: CandidateData,
  seed: number,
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
    onProgress: progressWithTimeLeft('Training'),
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
    notes,
  };
}

async function retrainAndCheck(
  source: SampleSource,
  { out, models, seed }: RetrainOptions,
): Promise<RetrainingOutcome> {
  const current = await readBundle(models);
  const data = await candidateData(source, new Random(seed));
  if (data.heldOut.length === 0) {
    return {
      promoted: false,
      summary: 'There are no labels to learn from, so the models stay as they are.',
      report: data.notes.map(printable).join('\n'),
    };
  }
  const candidate = await trainCandidate(source, data, seed);
  console.error('Checking the candidate…');
  const folder = mkdtempSync(join(tmpdir(), 'stringwatch-candidate-'));
  try {
    const { id } = writeBundle(join(folder, 'bundle'), candidate);
    const checks = await promotionChecks(current, await readBundle(join(folder, 'bundle')), data, source.site);
    const failed = checks.find((check) => !passes(check));
    const summary = failed
      ? `The candidate is rejected: it fails "${failed.name}". Check the labels.`
      : `Bundle ${id} passes every check.`;
    const report = [summary, HELD_OUT[data.how], '', ...checkLines(checks), '', ...data.notes, ...candidate.notes]
      .map(printable)
      .join('\n');
    if (!failed) writeBundle(out, { ...candidate, report: `${report}\n` });
    return { promoted: !failed, summary, report };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function retrain(files: string[], options: RetrainOptions): Promise<void> {
  const source = openSource(files, options);
  checkBundleTarget(options.out);
  const outcome = await retrainAndCheck(source, options);
  await printLines([
    options.json
      ? JSON.stringify(outcome)
      : outcome.report.startsWith(outcome.summary)
        ? outcome.report
        : `${outcome.summary}\n${outcome.report}`,
  ]);
}
