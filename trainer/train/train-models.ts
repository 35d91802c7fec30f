import type { ModelName } from '../../models/bundle/manifest.ts';
import type { TrainedModel } from '../../models/bundle/write-bundle.ts';
import { ModelError } from '../../models/model-error.ts';
import type { TrainingResult } from '../method.ts';
import { Random } from '../random.ts';
import { type ModelSamples, trainable } from './check-samples.ts';
import { holdOutDays, incidentsOf } from './held-out.ts';
import type { Job } from './job.ts';
import { JobPool } from './job-pool.ts';
import type { Row } from './sample-table.ts';
import { type HeldOutResult, scoreModel } from './score-model.ts';

export interface TrainingPlan {
  /** The models in use. */
  current: Record<ModelName, TrainedModel>;
  fromScratch: boolean;
  seed: number;
  onProgress(done: number): void;
}

export interface HeldOutScores {
  days: string[];
  labels: Row[];
  trained: HeldOutResult;
  current: HeldOutResult;
}

export interface ModelOutcome {
  samples: ModelSamples;
  trained: TrainedModel;
  notes: string[];
  /** Or why there are none. */
  heldOut: HeldOutScores | string;
}

function jobFor({ model, inputs }: ModelSamples, rows: Row[], { seed, current, fromScratch }: TrainingPlan): Job {
  const [slots, labels] = [rows.map(({ slot }) => slot), rows.map(({ label }) => label)];
  return {
    model,
    seed,
    base: fromScratch ? null : current[model],
    inputs,
    slots,
    labels,
    incidents: incidentsOf(rows),
  };
}

async function trainOnAll(samples: ModelSamples, plan: TrainingPlan, pool: JobPool): Promise<TrainingResult> {
  const outcome = await pool.run(jobFor(samples, samples.rows, plan));
  if ('refusal' in outcome)
    throw new ModelError('bad_training_data', `Cannot train ${samples.model}. ${outcome.refusal}`);
  return outcome.result;
}

/** Trains twice: without the held-out days, to be scored, and on all days, to be used. Labels are too few to waste. */
async function trainModel(samples: ModelSamples, plan: TrainingPlan, pool: JobPool): Promise<ModelOutcome> {
  const { model, inputs } = samples;
  const { seed, current } = plan;
  const trainOn = (rows: Row[]): ReturnType<JobPool['run']> => pool.run(jobFor(samples, rows, plan));

  async function score(): Promise<ModelOutcome['heldOut']> {
    const { days, training, heldOut } = holdOutDays(samples.rows, new Random(seed));
    const labels = heldOut.filter(({ label }) => label !== null);
    if (labels.length === 0) return 'the labels lie on too few days to hold one out. Label samples of more days.';
    const outcome = await trainOn(training);
    if ('refusal' in outcome) return `it cannot be trained without the held-out days. ${outcome.refusal}`;
    const test = {
      rows: heldOut,
      inputs,
      description: "The site's labels on held-out days, by a run without those days",
    };
    const [trained, before] = await Promise.all(
      [outcome.result, current[model]].map((one) => scoreModel(model, one, test)),
    );
    return { days, labels, trained, current: before };
  }

  const [{ notes, ...exported }, heldOut] = await Promise.all([trainOnAll(samples, plan, pool), score()]);
  const scores =
    typeof heldOut === 'string' ? { data: `Not scored: ${heldOut}`, samples: 0, fScore: {} } : heldOut.trained.scores;
  return { samples, trained: { ...exported, scores }, notes, heldOut };
}

/** Does `work` for each model that has labels. The first that fails stops the others. */
async function forEachTrainable<Result>(
  all: ModelSamples[],
  plan: TrainingPlan,
  work: (samples: ModelSamples, pool: JobPool) => Promise<Result>,
): Promise<Result[]> {
  const pool = new JobPool(plan.onProgress);
  try {
    return await Promise.all(trainable(all).map((samples) => work(samples, pool)));
  } finally {
    await pool.stop();
  }
}

export function trainModels(all: ModelSamples[], plan: TrainingPlan): Promise<ModelOutcome[]> {
  return forEachTrainable(all, plan, (samples, pool) => trainModel(samples, plan, pool));
}

/** For a caller that has held samples out itself. */
export function trainOnce(all: ModelSamples[], plan: TrainingPlan): Promise<(TrainingResult & { model: ModelName })[]> {
  return forEachTrainable(all, plan, async (samples, pool) => ({
    ...(await trainOnAll(samples, plan, pool)),
    model: samples.model,
  }));
}
