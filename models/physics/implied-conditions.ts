import { clamp } from '../numeric.ts';
import { type Conditions, type IvPoint, type KeyPoints, STC } from '../plant.ts';
import type { Twin } from './twin.ts';

/** A module's rise above the air, in K per W/m², on an open rack. */
export const HEATING = 0.03;
const COLDEST = -35;
/** Wide enough to hold the temperature that half a string's voltage implies. */
const SEARCHED_TEMP = [-60, 220] as const;
const LEAST_IRRADIANCE = 1;

/** In °C: from a still polar morning to a roof in a heat wave. */
export function possibleTemp(moduleTemp: number, irradiance: number): number {
  return clamp(moduleTemp, COLDEST, 45 + 0.035 * irradiance);
}

/**
 * The conditions in which a healthy string would give `measured`, which is its maximum-power point or its Voc and Isc.
 * The current gives the light and the voltage the temperature. What is `known` stays as it is.
 */
export function impliedConditions(
  twin: Twin,
  measured: IvPoint,
  [voltageKey, currentKey]: [keyof KeyPoints, keyof KeyPoints],
  known: { irradiance: number | null; moduleTemp: number | null },
): Conditions {
  const voltsPerKelvin = (twin.rated.voc * twin.design.module.vocTempCoeff) / 100;
  let irradiance = Math.max(
    LEAST_IRRADIANCE,
    known.irradiance ?? (STC.irradiance * measured.current) / twin.rated[currentKey],
  );
  let moduleTemp = known.moduleTemp ?? 40;
  // Both are nearly linear, so three steps leave under 0.1 K.
  for (let step = 0; step < 3; step++) {
    const expected = twin.expect({ irradiance, moduleTemp: Math.min(moduleTemp, 100) });
    const voltage = expected[voltageKey] + Math.max(0, moduleTemp - 100) * voltsPerKelvin;
    if (known.irradiance === null)
      irradiance = Math.max(LEAST_IRRADIANCE, (irradiance * measured.current) / expected[currentKey]);
    if (known.moduleTemp === null)
      moduleTemp = clamp(moduleTemp + (measured.voltage - voltage) / voltsPerKelvin, ...SEARCHED_TEMP);
  }
  return { irradiance, moduleTemp };
}
