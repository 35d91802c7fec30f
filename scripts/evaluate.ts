// `npm run evaluate -- --data DIR`: scores the twin and a bundle on public data. docs/results.md describes the folder.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readBundle } from '../models/bundle/read-bundle.ts';
import { scoreCosta } from './evaluation/costa.ts';
import { readDataSet, type Tally } from './evaluation/data-set.ts';
import { scoreCurves } from './evaluation/measured-curves.ts';
import { cecFits, flashErrors, rootMeanSquare, solverError } from './evaluation/physics-accuracy.ts';

const { data, models } = parseArgs({ options: { data: { type: 'string' }, models: { type: 'string' } } }).values;
if (!data || !['reference', 'nist', 'sdle', 'costa'].every((name) => existsSync(join(data, name)))) {
  console.error('Give --data a folder that holds the public data sets reference, nist, sdle and costa.');
  process.exit(2);
}

const share = ({ count, of }: Tally): string => `${count} of ${of} (${((100 * count) / of).toFixed(2)} %)`;

function print(title: string, scores: object): void {
  for (const [name, score] of Object.entries(scores)) {
    if ('count' in score) console.log(`${title}: ${name}`.padEnd(56), share(score));
    else print(`${title}: ${name}`, score);
  }
}

const reference = join(data, 'reference');
console.log('solver: largest error'.padEnd(56), solverError(reference).toExponential(1));
print('CEC table', { fits: cecFits(reference) });
const flashes = flashErrors(join(reference, 'mpert'));
for (const isCrystalline of [true, false]) {
  for (const isBright of [true, false]) {
    const group = flashes.filter(
      (flash) => flash.isCrystalline === isCrystalline && flash.irradiance >= 400 === isBright,
    );
    const errors = (['voc', 'isc', 'vmp', 'imp', 'pmp'] as const).map(
      (key) => `${key} ${(100 * rootMeanSquare(group.map((flash) => flash[key]))).toFixed(1)} %`,
    );
    const title = `mPERT: ${isCrystalline ? 'crystalline' : 'thin film'}, ${isBright ? '400 up' : 'to 200'} W/m², RMS of ${group.length}`;
    console.log(title.padEnd(56), errors.join(', '));
  }
}

const bundle = await readBundle(models);
print('nist', await scoreCurves(await readDataSet(join(data, 'nist'), 'curves.csv'), bundle));
// The simulator was developed with the March curves in view, so April is scored apart.
const { site, samples } = await readDataSet(join(data, 'sdle'), 'curves.csv');
for (const [month, name] of [
  [2, 'March'],
  [3, 'April'],
] as const) {
  const ofMonth = samples.filter(({ time }) => new Date(time).getUTCMonth() === month);
  print(`sdle, ${name}`, await scoreCurves({ site, samples: ofMonth }, bundle));
}
print('costa', await scoreCosta(join(data, 'costa'), bundle));
