import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { readingOf, sweepOf } from '../agent/site/site.fixture.ts';
import { nativeCsv } from '../firmware-bridge/files/write-native-csv.ts';
import { curveOf } from '../models/module.fixture.ts';
import { maximumPowerPoint } from '../models/physics/circuit.ts';
import { scratchFile } from '../testing/scratch.ts';
import { Random } from '../trainer/random.ts';

/** Writes samples of one kind as native CSV, and gives the file's path. */
export async function csvFile(samples) {
  const kind = `${samples[0].kind}s`;
  const path = scratchFile(`${kind}.csv`, '');
  await pipeline(nativeCsv(kind, samples), createWriteStream(path));
  return path;
}

const FAULTS = {
  normal: () => [],
  short_circuit: (random) => [{ kind: 'short', modules: random.integer(2, 3) }],
  degradation: (random) => [{ kind: 'seriesResistance', resistance: random.uniform(4, 7) }],
  leaky_cells: (random) => [{ kind: 'shuntResistance', modules: 10, resistance: random.uniform(10, 20) }],
};

/** Ten days of labelled samples of one simulated string, in time order. The labels take turns. */
export function history(kind, count, seed, labels) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, row) => {
    const label = labels[row % labels.length];
    const actual = { irradiance: random.uniform(400, 1050), moduleTemp: random.uniform(20, 60) };
    const curve = curveOf(10, [FAULTS[label](random)], actual);
    const day = Math.floor((10 * row) / count);
    const values = {
      time: Date.UTC(2026, 5, 1 + day, 8, 0, 10 * row),
      irradiance: actual.irradiance * random.normal(1, 0.01),
      moduleTemp: actual.moduleTemp + random.normal(),
      label,
    };
    if (kind === 'reading') return readingOf({ ...maximumPowerPoint(curve), ...values });
    const points = curve.filter((_, point) => point % 3 === 0 || point === curve.length - 1);
    return sweepOf(points, { id: `c${row}`, ...values });
  });
}
