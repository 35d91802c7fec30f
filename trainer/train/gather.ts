import type { Cause } from '../../diagnosis/verdict.ts';
import { assess } from '../../diagnosis/verdicts/assess.ts';
import { MODEL_INPUTS, type ModelName } from '../../models/bundle/manifest.ts';
import { twinOf } from '../../models/plant-description.ts';
import { Random } from '../random.ts';
import type { ModelSamples } from './check-samples.ts';
import type { SampleSource } from './sample-source.ts';
import { SampleTable } from './sample-table.ts';

/** Such samples are wrong, not merely dim, and would teach wrong things. */
const UNFIT: (Cause | null)[] = ['night', 'sensor_fault', 'unsteady', 'bad_sweep'];

export interface Gathered {
  samples: ModelSamples[];
  /** How many samples the gate kept from all the models, by cause. */
  leftOut: Map<string, number>;
}

/** Turns each sample into the inputs that the agent would give the models, and keeps nothing else of it. */
export async function gather(
  source: SampleSource,
  models: ModelName[],
  { seed, ignoreLabel }: { seed: number; ignoreLabel: string[] },
): Promise<Gathered> {
  const dates = new Intl.DateTimeFormat('sv', { timeZone: source.site.timezone, dateStyle: 'short' });
  const tables = models.map((model) => {
    const width = MODEL_INPUTS[model].shape.reduce((a, b) => a * b);
    return { model, table: new SampleTable(width, new Random(seed)) };
  });
  const leftOut = new Map<string, number>();
  for await (const sample of source.samples()) {
    const { time, string } = sample;
    const { inputs, ruling } = assess({ sample }, twinOf(source.site, string));
    const cause = ruling?.cause ?? null;
    if (UNFIT.includes(cause) || Object.keys(inputs).length === 0) {
      leftOut.set(cause ?? 'no_current', (leftOut.get(cause ?? 'no_current') ?? 0) + 1);
      continue;
    }
    const label = ignoreLabel.includes(sample.label ?? '') ? null : sample.label;
    const tag = { time, day: dates.format(time), string, label };
    for (const { model, table } of tables) if (inputs[model]) table.add(tag, inputs[model]);
  }
  const samples = tables.map(({ model, table }) => ({
    model,
    rows: table.rows(),
    inputs: table.inputs,
    unlabelledSeen: table.unlabelledSeen,
  }));
  return { samples, leftOut };
}
