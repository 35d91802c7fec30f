// Starting points for designs that are written by hand.
import type { Datasheet } from '../../models/plant.ts';
import type { InverterDesign, PlantDesign, StringLayout } from './design.ts';

/** A made-up 60-cell module. */
export const PLAIN_MODULE: Datasheet = {
  voc: 40.6,
  isc: 10.1,
  vmp: 33.4,
  imp: 9.55,
  cells: 60,
  iscTempCoeff: 0.05,
  vocTempCoeff: -0.29,
};

export const PLAIN_INVERTER: InverterDesign = {
  oversizing: 0.9,
  blockingDiodes: false,
  shedsInTurn: false,
  scans: true,
  dither: 0.008,
  wander: 0.004,
  startShare: 0.01,
  reportsState: false,
};

/** Strings s1, s2 and so on, `perMppt` to a tracker. `changes` gives what differs, for each index from 0. */
export function plainStrings(
  count: number,
  perMppt: number,
  changes: (index: number) => Partial<StringLayout> = () => ({}),
): StringLayout[] {
  return Array.from({ length: count }, (_, index) => ({
    id: `s${index + 1}`,
    series: 20,
    parallel: 1,
    plane: 'south',
    inverter: 'i1',
    mppt: Math.floor(index / perMppt),
    ...changes(index),
  }));
}

/** Eight healthy strings on one voltage, for a month from 1 May 2025, with no shade, limit, dirt or sensor. */
export const PLAIN_DESIGN: PlantDesign = {
  seed: 1,
  place: { latitude: 45, longitude: 0 },
  tellsPlace: true,
  start: Date.UTC(2025, 4, 1),
  days: 30,
  intervalMinutes: 10,
  hasNightRows: true,
  climate: { cloudiness: -0.1, warmth: 0 },
  module: PLAIN_MODULE,
  planes: { south: { tilt: 30, azimuth: 180 } },
  inverters: { i1: PLAIN_INVERTER },
  strings: plainStrings(8, 8),
  exportLimit: null,
  curtailedDays: 0,
  obstacles: [],
  dirtPerDay: 0,
  holdsSnow: false,
  meters: { currentStep: 0.01, voltageStep: 0.1, offset: 0.003, noise: 0.0015, isSigned: false },
  sensors: {},
  faults: [],
};
