import type { ModelName } from '../../models/bundle/manifest.ts';
import type { TrainedModel } from '../../models/bundle/write-bundle.ts';
import { ModelError } from '../../models/model-error.ts';
import { Random } from '../random.ts';
import { type ModelSamples, trainable } from './check-samples.ts';
import { holdOutDays, incidentsOf } from './held-out.ts';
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

/** Trains twice: without the held-out days, to be scored, and on all days, to be used. Labels are too few to waste. */
async function trainModel(samples: ModelSamples, plan: TrainingPlan, pool: JobPool): Promise<ModelOutcome> {
  const { model, inputs } = samples;
  const { seed, current } = plan;
  const trainOn = (rows: Row[]): ReturnType<JobPool['run']> =>
    pool.run({
      model,
      seed,
      base: plan.fromScratch ? null : current[model],
      inputs,
      slots: rows.map(({ slot }) => slot),
      labels: rows.map(({ label }) => label),
      incidents: incidentsOf(rows),
    });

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

  const onAllDays = trainOn(samples.rows).then((outcome) => {
    if ('refusal' in outcome) throw new ModelError('bad_training_data', `Cannot train ${model}. ${outcome.refusal}`);
    return outcome.result;
  });
  const [{ notes, ...exported }, heldOut] = await Promise.all([onAllDays, score()]);
  const scores =
    typeof heldOut === 'string' ? { data: `Not scored: ${heldOut}`, samples: 0, fScore: {} } : heldOut.trained.scores;
  return { samples, trained: { ...exported, scores }, notes, heldOut };
}

/** Trains each model that has labels. The first that fails stops the others. */
export async function trainModels(all: ModelSamples[], plan: TrainingPlan): Promise<ModelOutcome[]> {
  const pool = new JobPool(plan.onProgress);
  try {
    return await Promise.all(trainable(all).map((samples) => trainModel(samples, plan, pool)));
  } finally {
    await pool.stop();
  }
}
