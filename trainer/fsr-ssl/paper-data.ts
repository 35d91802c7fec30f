import { NORMAL } from '../../models/classes.ts';
import { cleanCurve } from '../../models/inputs/clean-curve.ts';
import { curveMatrix, MATRIX_COLUMNS } from '../../models/inputs/curve-matrix.ts';
import { type Circuit, solveCircuit } from '../../models/physics/circuit.ts';
import { circuitOf, type Fault, seriesString } from '../../models/physics/faults.ts';
import type { ModuleModel } from '../../models/physics/module.ts';
import { thermalVoltage } from '../../models/physics/single-diode.ts';
import { Twin } from '../../models/physics/twin.ts';
import { type Conditions, type IvPoint, STC } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import { UNLABELLED } from './selection.ts';

export const PAPER_CLASSES = [NORMAL, 'short_circuit', 'degradation', 'shading'] as const;
export type PaperClass = (typeof PAPER_CLASSES)[number];

/** Table 2: the share of each class's training curves that lose their label. */
export const MISSING_RATIOS: Partial<Record<PaperClass, number>>[] = [
  { normal: 0.1, short_circuit: 0.95 },
  { normal: 0.1, shading: 0.95 },
  { normal: 0.1, short_circuit: 0.8, degradation: 0.95 },
  { normal: 0.1, short_circuit: 0.8, shading: 0.95 },
  { normal: 0.1, degradation: 0.8, shading: 0.95 },
  { normal: 0.1, short_circuit: 0.8, degradation: 0.95, shading: 0.7 },
];

/** Table 3. */
export const PAPER_MODULE: ModuleModel = {
  datasheet: { voc: 21.5, isc: 6.03, vmp: 17.5, imp: 5.71, cells: 36, iscTempCoeff: 0.06, vocTempCoeff: -0.36 },
  reference: {
    photocurrent: 6.0576,
    saturationCurrent: 2.0517e-10,
    seriesResistance: 0.2392,
    shuntResistance: 551.8793,
    modifiedIdeality: 0.96445 * 36 * thermalVoltage(STC.moduleTemp),
  },
};
const SERIES = 6;
const TRAINING_SHARE = 1872 / 2976;

/** One curve as each mode feeds it to the CNN. */
export interface PaperCurve {
  /** The paper's columns: V, A, W/m² and °C. */
  raw: Float32Array;
  normalised: Float32Array;
}

export type PaperCurves = Record<PaperClass, PaperCurve[]>;

/** What is seen of the array: a tracer's points, and what the sensors say. */
export type Measure = (state: PaperClass, actual: Conditions) => { points: IvPoint[]; sensed: Conditions };

/** Three parallel strings of six. The paper does not say how many modules a fault hits: here, one. */
export function paperArray(state: PaperClass, module = PAPER_MODULE, blockingDiodes = false): Circuit {
  const faults: Record<PaperClass, Fault[]> = {
    normal: [],
    short_circuit: [{ kind: 'short', modules: 1 }],
    degradation: [],
    shading: [{ kind: 'shade', modules: 1, light: 0.5 }],
  };
  const sound = seriesString(module, SERIES);
  const strings = [seriesString(module, SERIES, faults[state]), sound, sound];
  return circuitOf(module, strings, { blockingDiodes, seriesResistance: state === 'degradation' ? 3 : 0 });
}

const measureExactly: Measure = (state, actual) => ({
  points: solveCircuit(paperArray(state), actual),
  sensed: actual,
});

/** Section 5.2: 10 to 70 °C by 2 and 50 to 1,000 W/m² by 10, or every `stride`th of those conditions. */
export function paperCurves(stride = 1, measure = measureExactly): PaperCurves {
  const twin = new Twin({ module: PAPER_MODULE.datasheet, series: SERIES, parallel: 3 });
  const grid = Array.from({ length: 31 * 96 }, (_, index) => ({
    moduleTemp: 10 + 2 * (index % 31),
    irradiance: 50 + 10 * Math.floor(index / 31),
  })).filter((_, index) => index % stride === 0);
  const curveAt = (state: PaperClass, actual: Conditions): PaperCurve => {
    const { points, sensed } = measure(state, actual);
    const [clean, expected] = [cleanCurve(points), twin.expect(sensed)];
    if ('problem' in clean) throw new Error(`A simulated sweep is no curve: ${clean.problem}`);
    const normalised = curveMatrix(clean, twin, expected);
    const raw = normalised.map(
      (value, index) =>
        [value * expected.voc, value * expected.isc, sensed.irradiance, sensed.moduleTemp][
          index % MATRIX_COLUMNS.length
        ],
    );
    return { raw, normalised };
  };
  return Object.fromEntries(
    PAPER_CLASSES.map((state) => [state, grid.map((actual) => curveAt(state, actual))]),
  ) as PaperCurves;
}

/** Matrices with the index of each one's class. */
export interface LabelledMatrices {
  matrices: Float32Array[];
  labels: Int32Array;
}

export interface PaperCase {
  classes: PaperClass[];
  training: LabelledMatrices;
  test: LabelledMatrices;
}

/** One of the six cases, counted from 1, with each class split at random. */
export function paperCase(curves: PaperCurves, number: number, form: keyof PaperCurve, random: Random): PaperCase {
  const ratios = Object.entries(MISSING_RATIOS[number - 1]) as [PaperClass, number][];
  const samples = ratios.flatMap(([state, missingRatio], label) => {
    const trainingSize = Math.round(TRAINING_SHARE * curves[state].length);
    const labelledSize = Math.round((1 - missingRatio) * trainingSize);
    return random.permutation(curves[state].length).map((index, rank) => ({
      matrix: curves[state][index][form],
      label: rank < labelledSize || rank >= trainingSize ? label : UNLABELLED,
      isTest: rank >= trainingSize,
    }));
  });
  const part = (isTest: boolean): LabelledMatrices => {
    const chosen = samples.filter((sample) => sample.isTest === isTest);
    return { matrices: chosen.map(({ matrix }) => matrix), labels: Int32Array.from(chosen, ({ label }) => label) };
  };
  return { classes: ratios.map(([state]) => state), training: part(false), test: part(true) };
}
