import { maximumPowerPoint, solveCircuit } from './physics/circuit.ts';
import { circuitOf, type Fault, seriesString } from './physics/faults.ts';
import { fitModule } from './physics/module.ts';
import type { Conditions, Datasheet, IvPoint, KeyPoints } from './plant.ts';

/** A made-up 60-cell module. */
export const DATASHEET: Datasheet = {
  voc: 40,
  isc: 10,
  vmp: 33,
  imp: 9.4,
  cells: 60,
  iscTempCoeff: 0.05,
  vocTempCoeff: -0.3,
};
export const MODULE = fitModule(DATASHEET);
export const NOON: Conditions = { irradiance: 900, moduleTemp: 45 };

/** The curve of strings in parallel, each given by its faults. */
export function curveOf(series: number, strings: Fault[][], conditions = NOON, blockingDiodes = false): IvPoint[] {
  const all = strings.map((faults) => seriesString(MODULE, series, faults));
  return solveCircuit(circuitOf(MODULE, all, { blockingDiodes }), conditions);
}

export function keyPoints(curve: IvPoint[]): KeyPoints {
  const { voltage: vmp, current: imp } = maximumPowerPoint(curve);
  return { voc: curve[curve.length - 1].voltage, isc: curve[0].current, vmp, imp, pmp: vmp * imp };
}
