// `npm run models`: regenerates the shipped bundle from a seed. With --day-model, the other models are carried over.
import { parseArgs } from 'node:util';
import { readManifest, readTrainedModels, SHIPPED_BUNDLE } from '../models/bundle/read-bundle.ts';
import { checkBundleTarget, writeBundle } from '../models/bundle/write-bundle.ts';
import { pretrainDayModel } from '../trainer/day-model/train-day-model.ts';
import { pretrain, SHIPPED_SIZE } from '../trainer/pretrain.ts';

const {
  seed,
  out,
  'day-model': isDayModelOnly,
} = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    out: { type: 'string', default: SHIPPED_BUNDLE },
    'day-model': { type: 'boolean' },
  },
}).values;

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

if (!/^\d{1,9}$/.test(seed)) refuse(`--seed takes a whole number, not "${seed}".`);
try {
  checkBundleTarget(out);
} catch (error) {
  refuse((error as Error).message);
}

const progress = (message: string): void => console.error(`${process.uptime().toFixed(0).padStart(4)} s  ${message}`);
const bundle = isDayModelOnly
  ? {
      ...readManifest(SHIPPED_BUNDLE),
      models: readTrainedModels(),
      dayModel: await pretrainDayModel(Number(seed), SHIPPED_SIZE.plants, progress),
    }
  : await pretrain(Number(seed), SHIPPED_SIZE, progress);
const { id, models, dayModel } = writeBundle(out, bundle);
console.log(`Wrote bundle ${id} to ${out}. F-scores on simulated test samples:`);
const scores = Object.entries({ ...models, dayModel }).map(([name, model]) => [name, model?.scores.fScore]);
console.table(Object.fromEntries(scores));
