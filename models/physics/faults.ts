import { bypassDiodesOf } from '../plant.ts';
import type { CellGroup, Circuit, SeriesString, SubstringGroup } from './circuit.ts';
import type { ModuleModel } from './module.ts';

/**
 * Something wrong with a string. `modules` may be fractional: a third of a module is one substring of three.
 * `light` is the share of the irradiance that gets through.
 */
export type Fault =
  | { kind: 'open' }
  | { kind: 'short'; modules: number }
  /** In Ω. */
  | { kind: 'seriesResistance'; resistance: number }
  /** In Ω, across each of the modules. */
  | { kind: 'shuntResistance'; modules: number; resistance: number }
  /** `cellShare` of the cells in each substring that it touches: all of them by default. */
  | { kind: 'shade'; modules: number; light: number; cellShare?: number }
  | { kind: 'soiling'; light: number }
  /**
   * Snow slides down, and leaves the lower `cover` of each module covered. That is some cells of every substring in
   * portrait, and whole substrings in landscape.
   */
  | { kind: 'snow'; cover: number; light: number; orientation: 'portrait' | 'landscape' };

function dimmed(cells: CellGroup[], light: number, cellShare = 1): CellGroup[] {
  return cells
    .flatMap((group) => [
      { share: group.share * cellShare, light: group.light * light },
      { share: group.share * (1 - cellShare), light: group.light },
    ])
    .filter((group) => group.share > 0);
}

/** Changes `count` substrings, or drops them on null. Changed ones go last, so the next fault takes others first. */
function changeSubstrings(
  string: SeriesString,
  count: number,
  change: (group: SubstringGroup) => SubstringGroup | null,
): SeriesString {
  let left = Math.round(count);
  const [kept, changed]: SubstringGroup[][] = [[], []];
  for (const group of string.substrings) {
    const taken = Math.min(left, group.count);
    left -= taken;
    if (taken < group.count) kept.push({ ...group, count: group.count - taken });
    const result = taken > 0 ? change({ ...group, count: taken }) : null;
    if (result) changed.push(result);
  }
  return { ...string, substrings: [...kept, ...changed] };
}

function withFault(string: SeriesString, fault: Fault, series: number, diodes: number): SeriesString {
  const dim = (count: number, light: number, cellShare?: number): SeriesString =>
    changeSubstrings(string, count, (group) => ({ ...group, cells: dimmed(group.cells, light, cellShare) }));
  switch (fault.kind) {
    case 'open':
      return { ...string, open: true };
    case 'short':
      return changeSubstrings(string, fault.modules * diodes, () => null);
    case 'seriesResistance':
      return { ...string, seriesResistance: string.seriesResistance + fault.resistance };
    case 'shuntResistance':
      return changeSubstrings(string, fault.modules * diodes, (group) => ({
        ...group,
        shuntResistance: fault.resistance / diodes,
      }));
    case 'shade':
      return dim(fault.modules * diodes, fault.light, fault.cellShare);
    case 'soiling':
      return dim(series * diodes, fault.light);
    case 'snow':
      return fault.orientation === 'portrait'
        ? dim(series * diodes, fault.light, fault.cover)
        : dim(series * Math.ceil(fault.cover * diodes), fault.light);
  }
}

/** A string of `series` modules with these faults; a healthy one with none. */
export function seriesString(module: ModuleModel, series: number, faults: Fault[] = []): SeriesString {
  const diodes = bypassDiodesOf(module.datasheet);
  const healthy: SeriesString = {
    substrings: [{ count: series * diodes, cells: [{ share: 1, light: 1 }] }],
    seriesResistance: 0,
    open: false,
  };
  return faults.reduce((string, fault) => withFault(string, fault, series, diodes), healthy);
}

/** Strings in parallel, by default with no blocking diodes and no resistance in the shared lead. */
export function circuitOf(
  module: ModuleModel,
  strings: SeriesString[],
  { blockingDiodes = false, seriesResistance = 0 } = {},
): Circuit {
  return { module, strings, blockingDiodes, seriesResistance };
}
