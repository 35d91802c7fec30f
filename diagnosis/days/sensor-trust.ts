// Whether a day's irradiance and module temperature can be believed. The string itself is the check on both.
import { type Gauge, mildConditions } from '../../models/physics/gauge.ts';
import { STC } from '../../models/plant.ts';
import { SENSORS } from './limits.ts';
import { frozenRuns, present, type Quarter, type Quarters } from './quarters.ts';

/** `untested` has values, but the string had too little light to check them by. */
export type SensorState = 'sound' | 'untested' | 'absent' | 'dark' | 'frozen' | 'impossible';

export const isBelieved = (state: SensorState): boolean => state === 'sound' || state === 'untested';

function stateOf(
  quarters: Quarter[],
  quantity: 'irradiance' | 'moduleTemp',
  failures: Partial<Record<SensorState, (quarter: Quarter) => boolean>>,
): SensorState {
  const lit = quarters.filter(({ light }) => (light ?? 0) >= SENSORS.plainLight);
  const isTested = lit.length >= SENSORS.leastSlots;
  const tried = isTested ? lit : quarters;
  const frozen = new Set(frozenRuns(tried, (a, b) => a[quantity] !== null && a[quantity] === b[quantity]));
  const tests: typeof failures = {
    ...failures,
    absent: (quarter) => quarter[quantity] === null,
    frozen: (quarter) => frozen.has(quarter) && (isTested || quarter[quantity] !== 0 || quantity === 'moduleTemp'),
  };
  const failed = Object.entries(tests).find(
    ([, fails]) => tried.filter(fails).length >= SENSORS.failingShare * tried.length,
  );
  if (tried.length === 0) return 'absent';
  return (failed?.[0] as SensorState | undefined) ?? (isTested ? 'sound' : 'untested');
}

export function irradianceState(quarters: Quarters): SensorState {
  return stateOf(present(quarters), 'irradiance', {
    impossible: ({ isIrradianceImpossible }) => isIrradianceImpossible,
    dark: ({ irradiance, light }) =>
      irradiance !== null &&
      (light ?? 0) >= SENSORS.plainLight &&
      irradiance < SENSORS.darkShare * (light ?? 0) * STC.irradiance,
  });
}

export function probeState(quarters: Quarters, gauge: Gauge): SensorState {
  const isImpossible = ({ moduleTemp, ambientTemp, isModuleTempImpossible, light, voltage }: Quarter): boolean => {
    if (moduleTemp === null) return isModuleTempImpossible;
    if (ambientTemp !== null) return moduleTemp < ambientTemp - SENSORS.belowAir;
    if (light === null || voltage === null || light < SENSORS.plainLight) return false;
    const warming = (voltage / gauge.voltageIn(light) - 1) / gauge.voltagePerKelvin;
    // Lost modules imply heat too, so only a probe that is freezing on a working string is doubted.
    return moduleTemp < 0 && moduleTemp < mildConditions(light).moduleTemp + warming - SENSORS.beyondVoltage;
  };
  return stateOf(present(quarters), 'moduleTemp', { impossible: isImpossible });
}
