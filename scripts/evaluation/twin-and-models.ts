import { join } from 'node:path';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import type { Table } from '../../trainer/reproduce/experiment.ts';
import { readDataSet, type Tally } from './data-set.ts';
import { scoreCurves } from './measured-curves.ts';
import { cecFits, flashErrors, rootMeanSquare, solverError } from './physics-accuracy.ts';

const share = ({ count, of }: Tally): string => `${count} of ${of}`;

function twinTable(reference: string): Table {
  const flashes = flashErrors(join(reference, 'mpert'));
  const keys = ['voc', 'isc', 'vmp', 'imp', 'pmp'] as const;
  const rows = [true, false].flatMap((isCrystalline) =>
    [true, false].map((isBright) => {
      const group = flashes.filter(
        (flash) => flash.isCrystalline === isCrystalline && flash.irradiance >= 400 === isBright,
      );
      const name = `${isCrystalline ? 'Crystalline' : 'Thin film'}, ${isBright ? 'from 400' : 'up to 200'} W/m² (${group.length})`;
      return [name, ...keys.map((key) => `${(100 * rootMeanSquare(group.map((flash) => flash[key]))).toFixed(1)} %`)];
    }),
  );
  const title = `The solver's largest error is ${solverError(reference).toExponential(1)}, and ${share(cecFits(reference))} CEC datasheets fit. The twin's RMS error on mPERT:`;
  return { title, columns: ['Modules', ...keys], rows };
}

export async function report(data: string, bundle: Bundle): Promise<Table[]> {
  const sdle = await readDataSet(join(data, 'sdle'), 'curves.csv');
  // The simulator was developed with the March curves in view, so April is scored apart.
  const ofMonth = (month: number): typeof sdle => ({
    ...sdle,
    samples: sdle.samples.filter(({ time }) => new Date(time).getUTCMonth() === month),
  });
  const sets = {
    nist: await readDataSet(join(data, 'nist'), 'curves.csv'),
    'sdle, March': ofMonth(2),
    'sdle, April': ofMonth(3),
  };
  const rows: string[][] = [];
  for (const [name, dataSet] of Object.entries(sets)) {
    const { blamedOnHardware, brightNormal, healthyNormal, composedRight } = await scoreCurves(dataSet, bundle);
    rows.push([name, ...[blamedOnHardware, brightNormal, healthyNormal, ...Object.values(composedRight)].map(share)]);
  }
  const columns = [
    'Curves',
    'Blamed on hardware',
    'Bright and normal',
    'Healthy and normal',
    'Composed normal',
    'Short',
    'Degradation',
    'Shading',
  ];
  return [twinTable(join(data, 'reference')), { title: 'Measured curves', columns, rows }];
}
