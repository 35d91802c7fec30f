// The whole `train` command on 100,000 curves, as a user runs it.
import { createWriteStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { stringify } from 'yaml';
import { nativeCsv } from '../../firmware-bridge/files/write-native-csv.ts';
import type { Curve } from '../../firmware-bridge/samples.ts';
import { solveCircuit } from '../../models/physics/circuit.ts';
import { circuitOf, type Fault, seriesString } from '../../models/physics/faults.ts';
import { fitModule } from '../../models/physics/module.ts';
import { Random } from '../../trainer/random.ts';
import { atMost, type Benchmark, inScratchFolder } from './benchmark.ts';
import { costOf } from './processes.ts';

const CURVES = 100_000;
const LABELLED_SHARE = 0.02;
const SERIES = 10;
const DATASHEET = { voc: 49.5, isc: 11.2, vmp: 41.3, imp: 10.6, cells: 72, iscTempCoeff: 0.05, vocTempCoeff: -0.28 };
const MOST_MEGABYTES = 1000;

function* curves(): Generator<Curve> {
  const [random, module] = [new Random(1), fitModule(DATASHEET)];
  for (let row = 0; row < CURVES; row++) {
    const faults = {
      normal: [],
      short_circuit: [{ kind: 'short', modules: random.integer(1, 3) }],
      degradation: [{ kind: 'seriesResistance', resistance: random.uniform(3, 8) }],
      shading: [{ kind: 'shade', modules: random.integer(1, 5), light: random.uniform(0.2, 0.7) }],
    } satisfies Record<string, Fault[]>;
    const label = random.weighted({ normal: 7, short_circuit: 1, degradation: 1, shading: 1 });
    const conditions = { irradiance: random.integer(200, 1100), moduleTemp: random.integer(10, 65) };
    const exact = solveCircuit(circuitOf(module, [seriesString(module, SERIES, faults[label])]), conditions);
    const points = exact
      .filter((_, point) => point % 3 === 0 || point === exact.length - 1)
      .map(({ voltage, current }) => ({
        voltage: Number(voltage.toFixed(1)),
        current: Number((current * random.normal(1, 0.002)).toFixed(3)),
      }));
    const time = Date.UTC(2026, 0, 1, 0, 5 * row);
    const known = random.chance(LABELLED_SHARE) ? label : null;
    yield { kind: 'curve', id: `c${row}`, time, string: 's1', ...conditions, label: known, points };
  }
}

export const benchmark: Benchmark = () =>
  inScratchFolder(async (folder) => {
    const [site, file] = ['site.yaml', 'curves.csv'].map((name) => join(folder, name));
    const strings = { s1: { module: 'm', series: SERIES } };
    writeFileSync(site, stringify({ site: { name: 'Bench', timezone: 'UTC' }, modules: { m: DATASHEET }, strings }));
    await pipeline(nativeCsv('curves', curves()), createWriteStream(file));
    const { seconds, megabytes } = await costOf(['train', '--config', site, '--out', join(folder, 'bundle'), file]);
    return [
      atMost('Peak memory of train on 100,000 curves', megabytes, MOST_MEGABYTES, ' MB', `in ${seconds.toFixed(0)} s`),
    ];
  });
