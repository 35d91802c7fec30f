import { NORMAL } from '../../models/classes.ts';
import { cleanCurve } from '../../models/inputs/clean-curve.ts';
import { curveFeatures } from '../../models/inputs/features.ts';
import { interpolate } from '../../models/numeric.ts';
import { solveCircuit } from '../../models/physics/circuit.ts';
import { circuitOf, type Fault, seriesString } from '../../models/physics/faults.ts';
import { fitModule } from '../../models/physics/module.ts';
import { Twin } from '../../models/physics/twin.ts';
import { type Datasheet, fillFactor, STC } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import { sensedConditions, sweep } from '../synthetic/instruments.ts';
import { ordinaryWear } from '../synthetic/random-faults.ts';
import { groupBy } from './observations.ts';

export const PAPER_FAULTS = ['shading', 'soiling', 'degradation', 'short_circuit'] as const;
const PAPER_CLASSES = [NORMAL, ...PAPER_FAULTS] as const;
export const PAPER_CLASS_SIZE = 4297;

/** A made-up 60-cell module. */
const DATASHEET: Datasheet = {
  voc: 37.6,
  isc: 8.9,
  vmp: 30.4,
  imp: 8.35,
  cells: 60,
  iscTempCoeff: 0.05,
  vocTempCoeff: -0.32,
};

export interface PaperSet {
  /** The paper's ten features, in volts, amps and watts. */
  samples: Float32Array[];
  /** The product's ten, divided by the twin. */
  inputs: Float32Array[];
  classes: string[];
}

function faultsOf(name: (typeof PAPER_CLASSES)[number], random: Random): Fault[] {
  switch (name) {
    case NORMAL:
      return [];
    case 'shading':
      return [{ kind: 'shade', modules: random.integer(1, 2) / 3, light: random.uniform(0.2, 0.8) }];
    case 'soiling':
      return [{ kind: 'soiling', light: random.uniform(0.6, 0.88) }];
    case 'degradation':
      return [{ kind: 'seriesResistance', resistance: random.uniform(0.3, 1.2) }];
    case 'short_circuit':
      return [{ kind: 'short', modules: random.integer(1, 2) / 3 }];
  }
}

/** The five classes in turn: one module at 400 to 1,100 W/m², with wear, tracer noise and sensor errors. */
export function simulatePaperSet(classSize: number, random: Random): PaperSet {
  const [module, twin] = [fitModule(DATASHEET), new Twin({ module: DATASHEET, series: 1, parallel: 1 })];
  const set: PaperSet = { samples: [], inputs: [], classes: [] };
  while (set.classes.length < classSize * PAPER_CLASSES.length) {
    const name = PAPER_CLASSES[set.classes.length % PAPER_CLASSES.length];
    const light = random.uniform(400, 1100);
    const actual = { irradiance: light, moduleTemp: random.uniform(5, 40) + (25 * light) / STC.irradiance };
    const string = seriesString(module, 1, [...ordinaryWear(twin, random), ...faultsOf(name, random)]);
    const curve = cleanCurve(sweep(solveCircuit(circuitOf(module, [string]), actual), random));
    if ('problem' in curve) continue;
    const { irradiance, moduleTemp } = sensedConditions(actual, 'reading', random);
    const { voc, isc, vmp, imp, pmp, points } = curve;
    // The inverter hunts around the maximum.
    const held = vmp * random.normal(1, 0.01);
    const [voltages, currents] = [points.map((point) => point.voltage), points.map((point) => point.current)];
    const dcOutput = held * interpolate(voltages, currents, held);
    const gamma = pmp / irradiance;
    set.samples.push(
      Float32Array.of(dcOutput, voc, isc, vmp, imp, fillFactor(curve), moduleTemp, irradiance, gamma, pmp),
    );
    set.inputs.push(curveFeatures(curve, twin, twin.expect({ irradiance, moduleTemp })));
    set.classes.push(name);
  }
  return set;
}

/** Labels `share` of each fault's samples, at random, and no healthy one. */
export function drawLabels(classes: string[], share: number, random: Random): (string | null)[] {
  const labels: (string | null)[] = classes.map(() => null);
  for (const [name, rows] of groupBy(random.permutation(classes.length), (row) => classes[row])) {
    if (name !== NORMAL) for (const row of rows.slice(0, Math.round(share * rows.length))) labels[row] = name;
  }
  return labels;
}
