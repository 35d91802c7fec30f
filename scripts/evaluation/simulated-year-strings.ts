import { fitModule, type ModuleModel, moduleDiodeAt } from '../../models/physics/module.ts';
import { type Diode, scaleDiode } from '../../models/physics/single-diode.ts';
import type { Datasheet, IvPoint } from '../../models/plant.ts';
import type { Random } from '../../trainer/random.ts';
import { lightAt, MINUTE, START, Wander, type Weather, YEAR } from './simulated-year-sky.ts';

/** A made-up 60-cell module, as its datasheet describes it. */
export const NAMEPLATE: Datasheet = {
  voc: 40.6,
  isc: 10.1,
  vmp: 33.4,
  imp: 9.55,
  cells: 60,
  iscTempCoeff: 0.05,
  vocTempCoeff: -0.29,
};

const MODULE_ANGULAR_LOSS = 0.17;
const THERMAL_LAG = 7 * MINUTE;
/** The share of the absorbed light that leaves as power at the maximum-power point. */
const EFFICIENCY = 0.2;

/** The module that was delivered. */
export function trueModule(random: Random): ModuleModel {
  const [voltage, current] = [random.uniform(0.985, 1.015), random.uniform(0.97, 1.025)];
  const datasheet = {
    ...NAMEPLATE,
    voc: NAMEPLATE.voc * voltage,
    vmp: NAMEPLATE.vmp * voltage * random.uniform(0.985, 1.005),
    isc: NAMEPLATE.isc * current,
    imp: NAMEPLATE.imp * current * random.uniform(0.975, 1),
    iscTempCoeff: NAMEPLATE.iscTempCoeff * random.uniform(0.6, 1.4),
    vocTempCoeff: NAMEPLATE.vocTempCoeff * random.uniform(0.92, 1.12),
  };
  return fitModule(datasheet, random.uniform(0.95, 1.3));
}

/** The modules on one inverter, which share their clouds and their wind. */
export class Block {
  readonly cloud: Wander;
  /** In K above the air. */
  heating = 0;
  /** The share of their power that the inverter takes. The rest stays in the modules as heat. */
  load = 1;
  private readonly draught: Wander;
  private readonly exposure: number;

  constructor(random: Random) {
    this.cloud = new Wander(random, 2 * MINUTE);
    this.draught = new Wander(random, 180 * MINUTE);
    this.exposure = random.uniform(0.7, 1.2);
  }

  /** Faiman's model with a lag, and cooling towards the night sky. */
  advance(weather: Weather, elapsed: number): void {
    this.cloud.advance(elapsed);
    const wind = weather.windSpeed * this.exposure * Math.exp(0.2 * this.draught.advance(elapsed));
    const heat = (this.light(weather, 0) * (1 - EFFICIENCY * this.load)) / (1 - EFFICIENCY);
    const settled = (heat - (weather.cloud < 0 ? 70 : 15)) / (24 + 5 * wind);
    this.heating += (settled - this.heating) * -Math.expm1(-elapsed / THERMAL_LAG);
  }

  light(weather: Weather, ownCloud: number): number {
    return lightAt(weather, 0.2 * this.cloud.value + ownCloud, MODULE_ANGULAR_LOSS);
  }
}

export interface HealthyString {
  id: string;
  /** With its cable. */
  diodeAt(time: number, weather: Weather): Diode;
  /** What the inverter's meters make of the true values. */
  metered(point: IvPoint): IvPoint;
}

export function healthyString(
  id: string,
  module: ModuleModel,
  series: number,
  block: Block,
  random: Random,
): HealthyString {
  const [voltageTolerance, currentTolerance] = [random.normal(1, 0.003), random.normal(1, 0.012)];
  /** In Ω. */
  const cable = random.uniform(0.15, 1.1);
  const yearly = { currentLoss: random.uniform(0.003, 0.012), resistanceGain: random.uniform(0, 0.04) };
  const ownHeating = random.normal(1, 0.05);
  const gain = { voltage: random.normal(1, 0.004), current: random.normal(1, 0.01) };
  const offset = { voltage: random.normal(0, 0.8), current: random.normal(0, 0.03) };
  return {
    id,
    diodeAt(time, weather) {
      const years = (time - START) / YEAR;
      const light = block.light(weather, random.normal(0, 0.06)) * weather.spectrum;
      const irradiance = light * currentTolerance * (1 - yearly.currentLoss * years);
      const moduleTemp = weather.ambientTemp + block.heating * ownHeating;
      const diode = scaleDiode(moduleDiodeAt(module, { irradiance, moduleTemp }), series * voltageTolerance, 1);
      // The metal of cells and cables gains 0.39 % of resistance a kelvin, which the twin does not know.
      const copper = (temperature: number): number => 1 + 0.0039 * (temperature - 25);
      diode.seriesResistance *= copper(moduleTemp) * (1 + yearly.resistanceGain * years);
      diode.seriesResistance += cable * copper(weather.ambientTemp);
      return diode;
    },
    metered({ voltage, current }) {
      const volts = voltage * gain.voltage + random.normal(offset.voltage, 0.6);
      const amps = current * gain.current + random.normal(offset.current, 0.015 + 0.003 * current);
      return { voltage: Math.max(0, Math.round(10 * volts) / 10), current: Math.max(0, Math.round(100 * amps) / 100) };
    },
  };
}
