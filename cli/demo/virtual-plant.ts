import { stringify } from 'yaml';
import { startImtSensor } from '../../firmware-bridge/emulators/imt-sensor.ts';
import { startProva210 } from '../../firmware-bridge/emulators/prova-210.ts';
import { startSunspecInverter } from '../../firmware-bridge/emulators/sunspec-inverter.ts';
import { sum } from '../../models/numeric.ts';
import { maximumPowerPoint, solveCircuit } from '../../models/physics/circuit.ts';
import { circuitOf, type Fault, seriesString } from '../../models/physics/faults.ts';
import { fitModule } from '../../models/physics/module.ts';
import type { Conditions, Datasheet, IvPoint } from '../../models/plant.ts';

/** A made-up 380 W module of 120 half cells. */
const DATASHEET: Datasheet = {
  voc: 41.4,
  isc: 11.6,
  vmp: 34.6,
  imp: 11.0,
  cells: 60,
  iscTempCoeff: 0.048,
  vocTempCoeff: -0.27,
};
const SERIES = 12;
const CABLE: Fault = { kind: 'seriesResistance', resistance: 0.3 };
/** What is wrong with the string on each input of the inverter. The agent is not told. */
export const INPUT_FAULTS: Fault[][] = [[], [{ kind: 'short', modules: 3 }], []];
const INVERTER_EFFICIENCY = 0.975;

/** Always near noon, under a thin haze that comes and goes. */
function sky(): Conditions {
  const haze = Math.sin(performance.now() / 40_000);
  return { irradiance: 880 + 50 * haze, moduleTemp: 47 + 1.5 * haze };
}

/** Like a real module, it is not quite what its datasheet says, and so not what the twin expects. */
const MODULE = fitModule({ ...DATASHEET, isc: 0.99 * DATASHEET.isc, imp: 0.985 * DATASHEET.imp }, 1.2);

function curveOf(series: number, faults: Fault[], conditions: Conditions): IvPoint[] {
  return solveCircuit(circuitOf(MODULE, [seriesString(MODULE, series, faults)]), conditions);
}

export const stringCurve = (faults: Fault[], conditions: Conditions): IvPoint[] =>
  curveOf(SERIES, [CABLE, ...faults], conditions);

export interface VirtualPlant {
  /** Describes the plant as its installer would. */
  siteFile: string;
  close(): Promise<void>;
}

/** An inverter, a sensor and a tracer on loopback sockets, all fed by the circuit model. `inputFaults` may be changed while it runs. */
export async function startVirtualPlant(inputFaults = INPUT_FAULTS): Promise<VirtualPlant> {
  const devices = await Promise.all([
    startSunspecInverter(() => {
      const inputs = inputFaults.map((faults) => maximumPowerPoint(stringCurve(faults, sky())));
      const acPower = INVERTER_EFFICIENCY * sum(inputs.map(({ voltage, current }) => voltage * current));
      return { state: 'running', acPower, inputs };
    }),
    startImtSensor(sky),
    startProva210(() => curveOf(1, [], sky())),
  ]);
  const [inverter, sun, tracer] = devices.map((device) => device.address);
  const onInputs = inputFaults.map((_, index) => [
    `s${index + 1}`,
    { module: 'demo-380', series: SERIES, device: 'inverter', input: index + 1 },
  ]);
  const ref = { module: 'demo-380', series: 1, tracer: 'tracer', isolated: true, sweepSchedule: '*/30 * * * * *' };
  const siteFile = stringify({
    site: {
      name: 'Demo plant',
      timezone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC',
      energyPrice: 0.12,
      currency: 'EUR',
    },
    modules: { 'demo-380': DATASHEET },
    strings: { ...Object.fromEntries(onInputs), ref },
    devices: {
      inverter: { profile: 'sunspec', tcp: inverter },
      sun: { profile: 'imt-si-rs485', tcp: sun },
      tracer: { profile: 'prova-210', tcp: tracer },
    },
    pollSeconds: 2,
  });
  return { siteFile, close: async () => void (await Promise.all(devices.map((device) => device.close()))) };
}
