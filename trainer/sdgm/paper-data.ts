// A simulation of the paper's roof: its own 15,000 readings are not public. Table 1 gives the conditions and shares.
import { sdgmInput } from '../../models/inputs/sdgm-inputs.ts';
import { maximumPowerPoint, solveCircuit } from '../../models/physics/circuit.ts';
import { circuitOf, type Fault, seriesString } from '../../models/physics/faults.ts';
import { fitModule } from '../../models/physics/module.ts';
import { Twin } from '../../models/physics/twin.ts';
import type { Datasheet } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import { randomWind, warmingOf } from '../synthetic/air.ts';

/** Made up: eight of these give the paper's 0.9 kW. */
const DATASHEET: Datasheet = {
  voc: 42,
  isc: 3.75,
  vmp: 33.4,
  imp: 3.4,
  cells: 72,
  iscTempCoeff: 0.06,
  vocTempCoeff: -0.36,
  bypassDiodes: 4,
};
const SERIES = 8;

/** A cover on this share of the cells of some substrings, which lets a fifth of the light through. */
const cover = (substrings: number, cellShare: number): Fault => ({
  kind: 'shade',
  modules: substrings / 4,
  light: 0.2,
  cellShare,
});
/** The names RS4 and RS8 are read as ohms. */
const resistor = (resistance: number): Fault => ({ kind: 'seriesResistance', resistance });

interface Condition {
  /** Of the readings, in %. */
  share: number;
  faults(random: Random): Fault[];
}

/** In the order of Table 1. */
const CONDITIONS = {
  PS7: { share: 10.68, faults: () => [{ kind: 'shade', modules: SERIES, light: 0.5, cellShare: 1 / 9 }] },
  RS4: { share: 10.18, faults: () => [resistor(4)] },
  PS50: { share: 10.83, faults: () => [cover(1, 0.5)] },
  RS8: { share: 5.11, faults: () => [resistor(8)] },
  PSRS: { share: 10.93, faults: () => [cover(1, 0.5), resistor(4)] },
  PS75: { share: 10.6, faults: () => [cover(1, 0.5), cover(1, 0.25)] },
  C: { share: 4.6, faults: () => [] },
  S: {
    share: 27.64,
    faults: (random) => [
      { kind: 'snow', cover: random.uniform(0.3, 1), light: random.logUniform(0.05, 0.4), orientation: 'portrait' },
    ],
  },
  N: { share: 4.67, faults: () => [] },
  IV: { share: 4.78, faults: () => [cover(6, 0.75)] },
} satisfies Record<string, Condition>;
type ConditionName = keyof typeof CONDITIONS;
export const CONDITION_NAMES = Object.keys(CONDITIONS) as ConditionName[];

export interface PaperReading {
  /** An index of CONDITION_NAMES. */
  label: number;
  /** The paper's two cases: I and V; and I, V, G, air temperature, module temperature and wind. */
  simple: Float32Array;
  complex: Float32Array;
  /** What the product makes of the same six values. */
  product: Float32Array;
}

/** Each reading has weather of its own, so only for cloud and snow does the weather give the condition away. */
function randomWeather(name: ConditionName, random: Random): { irradiance: number; air: number; wind: number } {
  const sunny = 200 + 750 * Math.sin(random.uniform(0, Math.PI / 2));
  const irradiance = name === 'C' ? random.logUniform(40, 300) : name === 'S' ? random.logUniform(40, 700) : sunny;
  return { irradiance, air: name === 'S' ? random.normal(-2, 2.5) : random.normal(6, 4), wind: randomWind(random) };
}

export function simulatePaperReadings(count: number, random: Random): PaperReading[] {
  const module = fitModule(DATASHEET);
  const twin = new Twin({ module: DATASHEET, series: SERIES, parallel: 1 });
  const shares = Object.fromEntries(CONDITION_NAMES.map((name) => [name, CONDITIONS[name].share]));
  return Array.from({ length: count }, () => {
    const name = random.weighted(shares) as ConditionName;
    const { irradiance, air, wind } = randomWeather(name, random);
    const cellTemp = air + warmingOf(name === 'S' ? irradiance / 4 : irradiance, wind) * random.normal(1, 0.1);
    const string = seriesString(module, SERIES, CONDITIONS[name].faults(random));
    const peak = maximumPowerPoint(solveCircuit(circuitOf(module, [string]), { irradiance, moduleTemp: cellTemp }));
    // The noise of one-minute means. A fixed gain error would be the same in every class, so there is none.
    const voltage = peak.voltage * random.normal(1, 0.005);
    const current = peak.current * random.normal(1, 0.01) + random.normal(0, 0.005);
    const sensed = { irradiance: irradiance * random.normal(1, 0.02), moduleTemp: random.normal(cellTemp, 1) };
    const [ambientTemp, windSpeed] = [random.normal(air, 0.3), wind * random.normal(1, 0.1)];
    return {
      label: CONDITION_NAMES.indexOf(name),
      simple: Float32Array.of(current, voltage),
      complex: Float32Array.of(current, voltage, sensed.irradiance, ambientTemp, sensed.moduleTemp, windSpeed),
      product: sdgmInput({ voltage, current }, twin.expect(sensed), { ambientTemp, windSpeed }),
    };
  });
}
