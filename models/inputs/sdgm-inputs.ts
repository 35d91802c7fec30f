import { clamp } from '../numeric.ts';
import type { Expectation, Twin } from '../physics/twin.ts';
import { type Conditions, type IvPoint, type OperatingPoint, STC } from '../plant.ts';

/** What SDGM explains: the operating point, over the expected one or, with no weather, over the rated one. */
export const POINT_COLUMNS = ['voltage', 'current'] as const;

/** What it is told. An optional value counts only where the flag after it is 1. */
export const WEATHER_COLUMNS = [
  'irradiance',
  'moduleTemp',
  'ambientTemp',
  'hasAmbientTemp',
  'windSpeed',
  'hasWindSpeed',
] as const;

/** In °C and m/s. Null where it is not measured. */
export interface Air {
  ambientTemp: number | null;
  windSpeed: number | null;
}

/** Far beyond any working string. An absurd value would overflow in the ELBO's squares. */
const RATIO_RANGE = [-1, 4] as const;

function ratios({ voltage, current }: IvPoint, { vmp, imp }: OperatingPoint): number[] {
  return [clamp(voltage / vmp, ...RATIO_RANGE), clamp(current / imp, ...RATIO_RANGE)];
}

/** The value and its flag. One that no weather gives is a logger's marker, and counts as missing. */
function flagged(value: number | null, lowest: number, highest: number, unit: number): number[] {
  return value !== null && value >= lowest && value <= highest ? [value / unit, 1] : [0, 0];
}

export function weatherColumns({ irradiance, moduleTemp }: Conditions, { ambientTemp, windSpeed }: Air): number[] {
  return [
    irradiance / STC.irradiance,
    moduleTemp / 100,
    ...flagged(ambientTemp, -60, 70, 100),
    ...flagged(windSpeed, 0, 60, 10),
  ];
}

export function sdgmInput(point: IvPoint, expected: Expectation, air: Air): Float32Array {
  return Float32Array.of(...ratios(point, expected), ...weatherColumns(expected.conditions, air));
}

export function sdgmBareInput(point: IvPoint, twin: Twin): Float32Array {
  return Float32Array.from(ratios(point, twin.rated));
}
