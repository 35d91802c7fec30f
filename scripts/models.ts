// `npm run models`: regenerates the shipped bundle from a seed.
import { parseArgs } from 'node:util';
import { SHIPPED_BUNDLE } from '../models/bundle/read-bundle.ts';
import { checkBundleTarget, writeBundle } from '../models/bundle/write-bundle.ts';
import { pretrain, SHIPPED_SIZE } from '../trainer/pretrain.ts';

const { seed, out } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, out: { type: 'string', default: SHIPPED_BUNDLE } },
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

const bundle = await pretrain(Number(seed), SHIPPED_SIZE, (message) =>
  console.error(`${process.uptime().toFixed(0).padStart(4)} s  ${message}`),
);
const manifest = writeBundle(out, bundle);
console.log(`Wrote bundle ${manifest.id} to ${out}. F-scores on simulated test samples:`);
console.table(Object.fromEntries(Object.entries(manifest.models).map(([name, model]) => [name, model.scores.fScore])));
