// A simulation of the plant that the paper's data came from: two strings of eight 330 W modules.
import { solveCircuit } from '../../models/physics/circuit.ts';
import { circuitOf, type Fault, seriesString } from '../../models/physics/faults.ts';
import { fitModule } from '../../models/physics/module.ts';
import { Twin } from '../../models/physics/twin.ts';
import type { Conditions, IvPoint, StringDesign } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import { inverterReading } from '../synthetic/instruments.ts';
import { ordinaryWear } from '../synthetic/random-faults.ts';

export const PAPER_CLASSES = ['normal', 'short_circuit', 'open_circuit'];
const FAULTS: Fault[][] = [[], [{ kind: 'short', modules: 2 }], [{ kind: 'open' }]];

export const PAPER_STRING: StringDesign = {
  module: { voc: 45.6, isc: 9.45, vmp: 37.2, imp: 8.88, cells: 72, iscTempCoeff: 0.05, vocTempCoeff: -0.31 },
  series: 8,
  parallel: 1,
};

export interface PaperBand {
  /** In W/m². */
  irradiance: [low: number, high: number];
  /** Rows of each class. */
  labelled: number[];
  unlabelled: number[];
  /** Table 2: the mean of ten runs, and their standard deviation. */
  accuracy: string;
}

/** Table 1. */
export const PAPER_BANDS: PaperBand[] = [
  {
    irradiance: [801.116, 858.668],
    labelled: [146, 118, 37],
    unlabelled: [583, 473, 145],
    accuracy: '0.9902 ± 0.0017',
  },
  { irradiance: [858.668, 893.252], labelled: [202, 15, 84], unlabelled: [805, 61, 335], accuracy: '1.0000 ± 0.0000' },
  { irradiance: [893.252, 911.252], labelled: [130, 169, 1], unlabelled: [519, 679, 3], accuracy: '0.9082 ± 0.0429' },
  { irradiance: [911.252, 922.624], labelled: [101, 196, 4], unlabelled: [403, 782, 16], accuracy: '0.9960 ± 0.0012' },
  { irradiance: [922.624, 929.616], labelled: [58, 35, 207], unlabelled: [232, 142, 828], accuracy: '0.9760 ± 0.0163' },
  { irradiance: [929.616, 936.475], labelled: [57, 22, 222], unlabelled: [228, 85, 887], accuracy: '1.0000 ± 0.0000' },
];

/** Both strings at one time, with the plant's one label. */
export interface PlantRow {
  conditions: Conditions;
  strings: IvPoint[];
  classIndex: number;
  /** The string that a fault is on. */
  faultyString: number;
  isLabelled: boolean;
}

/** Every class has the same weather, so only the strings tell them apart. */
export function simulateBand({ irradiance, labelled, unlabelled }: PaperBand, random: Random): PlantRow[] {
  const twin = new Twin(PAPER_STRING);
  const module = fitModule(PAPER_STRING.module);
  const wear = [ordinaryWear(twin, random), ordinaryWear(twin, random)];
  const rowOf = (classIndex: number, isLabelled: boolean): PlantRow => {
    const conditions = { irradiance: random.uniform(...irradiance), moduleTemp: random.uniform(30, 55) };
    const actual = {
      irradiance: conditions.irradiance * random.normal(1, 0.03),
      moduleTemp: conditions.moduleTemp + random.normal(1.5, 2),
    };
    // As in the published data, either string is opened, and only the second is shorted.
    const faultyString = PAPER_CLASSES[classIndex] === 'open_circuit' ? random.integer(0, 1) : 1;
    const strings = wear.map((own, string) => {
      const faults = string === faultyString ? [...own, ...FAULTS[classIndex]] : own;
      const curve = solveCircuit(circuitOf(module, [seriesString(module, PAPER_STRING.series, faults)]), actual);
      return inverterReading(curve, twin.rated, random);
    });
    return { conditions, strings, classIndex, faultyString, isLabelled };
  };
  const rows = [labelled, unlabelled].flatMap((counts) =>
    counts.flatMap((count, classIndex) => Array.from({ length: count }, () => rowOf(classIndex, counts === labelled))),
  );
  return random.permutation(rows.length).map((index) => rows[index]);
}
