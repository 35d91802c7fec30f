import type { ModelName } from '../../models/bundle/manifest.ts';
import { readTrainedDayModel, readTrainedModels } from '../../models/bundle/read-bundle.ts';
import { checkBundleTarget, REPORT_FILE, writeBundle } from '../../models/bundle/write-bundle.ts';
import { gather } from '../../trainer/train/gather.ts';
import { type MethodName, TRAINED_BY } from '../../trainer/train/methods.ts';
import { trainModels } from '../../trainer/train/train-models.ts';
import { printLines, progressWithTimeLeft } from '../output.ts';
import { openSource, type SourceOptions } from '../sample-source.ts';
import { reportLines } from '../training-report.ts';

interface TrainOptions extends SourceOptions {
  out: string;
  models?: string;
  method?: MethodName;
  fromScratch?: boolean;
  ignoreLabel: string[];
  seed: number;
}

export async function train(files: string[], options: TrainOptions): Promise<void> {
  const { out, method, fromScratch = false, seed } = options;
  const source = openSource(files, options);
  checkBundleTarget(out);
  const current = readTrainedModels(options.models);
  const names = (Object.keys(TRAINED_BY) as ModelName[]).filter(
    (name) => !method || TRAINED_BY[name].method === method,
  );
  const { samples, leftOut } = await gather(source, names, options);
  const causes = [...leftOut].map(([cause, count]) => `${count} ${cause}`).sort();
  const unfit = causes.length > 0 ? [`Left out as unfit to learn from: ${causes.join(', ')}.`] : [];
  for (const line of unfit) console.error(line);

  const onProgress = progressWithTimeLeft('Training');
  const outcomes = await trainModels(samples, { current, fromScratch, seed, onProgress });
  const models = {
    ...current,
    ...Object.fromEntries(outcomes.map(({ samples, trained }) => [samples.model, trained])),
  };
  const start = fromScratch ? 'from scratch' : `starting from ${options.models ? 'earlier' : 'the shipped'} models`;
  const trainedOn = `Samples of the site "${source.site.name}", ${start}`;
  const report = reportLines([`${trainedOn}. Seed ${seed}.`, ...unfit], outcomes);
  const dayModel = readTrainedDayModel(options.models);
  const { id } = writeBundle(out, { trainedOn, seed, models, dayModel, report: `${report.join('\n')}\n` });
  await printLines(report);
  console.error(`Wrote bundle ${id} to ${out}, with this report as ${REPORT_FILE}. Use it with --models ${out}`);
}
