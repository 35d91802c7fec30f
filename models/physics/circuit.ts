import { bisect, interpolate } from '../numeric.ts';
import { bypassDiodesOf, type Conditions, type IvPoint } from '../plant.ts';
import { type ModuleModel, moduleDiodeAt } from './module.ts';
import { type Diode, scaleDiode, voltageAt } from './single-diode.ts';

/** Alike cells in series. */
export interface CellGroup {
  /** Their share of the substring's cells. */
  share: number;
  /** The share of the irradiance that reaches them. */
  light: number;
}

/** Alike substrings. A substring is the run of cells under one bypass diode. */
export interface SubstringGroup {
  count: number;
  cells: CellGroup[];
  /** A leak across each substring, in Ω, as from cracks or potential-induced degradation. */
  shuntResistance?: number;
}

/** One series string. Shorted substrings are left out of it. */
export interface SeriesString {
  substrings: SubstringGroup[];
  /** Of cables and connectors, in Ω. */
  seriesResistance: number;
  open: boolean;
}

/** Strings in parallel on one input. */
export interface Circuit {
  module: ModuleModel;
  strings: SeriesString[];
  /** Without them, the other strings drive current backwards through a weak one. */
  blockingDiodes: boolean;
  /** In the lead that all strings share, in Ω. */
  seriesResistance: number;
}

/** Forward drops in volts: a Schottky bypass diode, and a silicon blocking diode. */
const BYPASS_DROP = 0.5;
const BLOCKING_DROP = 0.7;
/** A cell that is driven backwards breaks down near here, in volts. */
const CELL_BREAKDOWN = -20;
/** The longest step along a computed curve, as a share of its width plus its height. */
const LONGEST_STEP = 1 / 100;
/** Even a covered cell gets some light, and the diode model needs it above zero. */
const LEAST_LIGHT = 1e-4;

/** A curve with voltage rising. */
interface Table {
  voltages: number[];
  currents: number[];
}

function voltageFunction(circuit: Circuit, string: SeriesString, conditions: Conditions): (current: number) => number {
  const { module } = circuit;
  const diodes = bypassDiodesOf(module.datasheet);
  const groups = string.substrings.map(({ count, cells, shuntResistance = Number.POSITIVE_INFINITY }) => ({
    count,
    parts: cells.map(({ share, light }): { diode: Diode; breakdown: number } => {
      const irradiance = conditions.irradiance * Math.max(light, LEAST_LIGHT);
      const diode = scaleDiode(moduleDiodeAt(module, { ...conditions, irradiance }), share / diodes, 1);
      diode.shuntResistance = 1 / (1 / diode.shuntResistance + 1 / (shuntResistance * share));
      return { diode, breakdown: (CELL_BREAKDOWN * share * module.datasheet.cells) / diodes };
    }),
  }));
  return (current) => {
    let voltage = -current * string.seriesResistance - (circuit.blockingDiodes ? BLOCKING_DROP : 0);
    for (const { count, parts } of groups) {
      let substring = 0;
      for (const { diode, breakdown } of parts) substring += Math.max(breakdown, voltageAt(diode, current));
      voltage += count * Math.max(-BYPASS_DROP, substring);
    }
    return voltage;
  };
}

/** Tabulates a string from short circuit down to `lowestCurrent`, halving steps until each knee is resolved. */
function tabulate(voltageOf: (current: number) => number, lowestCurrent: number, currentBound: number): Table {
  const voc = voltageOf(0);
  if (voc <= 0) return { voltages: [0], currents: [0] };
  const isc = bisect(0, currentBound, (current) => voltageOf(current) > 0, 36);
  const table: Table = { voltages: [0], currents: [isc] };
  const extendTo = (current: number, voltage: number, depth: number): void => {
    const last = table.currents.length - 1;
    const height = current < 0 ? -4 * lowestCurrent : isc;
    const step = (table.currents[last] - current) / height + (voltage - table.voltages[last]) / Math.max(voc, voltage);
    if (step > LONGEST_STEP && depth < 20) {
      const middle = (table.currents[last] + current) / 2;
      extendTo(middle, voltageOf(middle), depth + 1);
      extendTo(current, voltage, depth + 1);
    } else {
      table.voltages.push(voltage);
      table.currents.push(current);
    }
  };
  extendTo(0, voc, 0);
  if (lowestCurrent < 0) extendTo(lowestCurrent, voltageOf(lowestCurrent), 0);
  return table;
}

/** Adds currents at equal voltage. */
function inParallel(tables: (Table & { copies: number })[]): Table {
  if (tables.length === 0) return { voltages: [0], currents: [0] };
  const voltages =
    tables.length === 1 ? tables[0].voltages : [...Float64Array.from(tables.flatMap((table) => table.voltages)).sort()];
  const currents = voltages.map((voltage, index) => {
    let total = 0;
    for (const { copies, voltages: own, currents: ownCurrents } of tables) {
      total += copies * (own === voltages ? ownCurrents[index] : interpolate(own, ownCurrents, voltage));
    }
    return total;
  });
  return { voltages, currents };
}

/** The part of a curve with V ≥ 0 and I ≥ 0, ending on both axes. */
function firstQuadrant({ voltages, currents }: Table): IvPoint[] {
  const points = [{ voltage: 0, current: interpolate(voltages, currents, 0) }];
  for (let index = 1; index < voltages.length; index++) {
    const [voltage, current] = [voltages[index], currents[index]];
    if (current <= 0) {
      const before = currents[index - 1];
      const reach = before > 0 ? before / (before - current) : 0;
      points.push({ voltage: voltages[index - 1] + (voltage - voltages[index - 1]) * reach, current: 0 });
      break;
    }
    if (voltage > 0) points.push({ voltage, current });
  }
  return points;
}

/** The circuit's I-V curve, densely, from short circuit to open circuit. A dead circuit gives the origin alone. */
export function solveCircuit(circuit: Circuit, conditions: Conditions): IvPoint[] {
  const connected = circuit.strings.filter((string) => !string.open);
  const brightest = Math.max(0, ...connected.flatMap((s) => s.substrings.flatMap((g) => g.cells.map((c) => c.light))));
  const currentBound = 1.01 * brightest * moduleDiodeAt(circuit.module, conditions).photocurrent;
  const backfeed = circuit.blockingDiodes ? 0 : currentBound * (connected.length - 1);
  // A string object that is listed several times is solved once.
  const tables = [...new Set(connected)].map((string) => ({
    copies: connected.filter((other) => other === string).length,
    ...tabulate(voltageFunction(circuit, string, conditions), -backfeed, currentBound),
  }));
  const { voltages, currents } = inParallel(tables);
  const atTerminals = voltages.map((voltage, index) => voltage - currents[index] * circuit.seriesResistance);
  return firstQuadrant({ voltages: atTerminals, currents });
}

/** Where an inverter that finds the global maximum would hold the curve. */
export function maximumPowerPoint(points: IvPoint[]): IvPoint {
  return points.reduce((best, point) => (point.voltage * point.current > best.voltage * best.current ? point : best));
}
