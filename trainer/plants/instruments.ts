import type { Observation } from '../../diagnosis/observation.ts';
import { MINUTE } from '../../models/time.ts';
import type { PlaneArray } from './array.ts';
import { isDuring, type PlantDesign, patchinessOf, type StringLayout } from './design.ts';
import type { Moment, TruePoint } from './field.ts';
import { lightOn, normalOf } from './light.ts';
import { roundTo, streamOf, Wander } from './noise.ts';
import { YEAR } from './weather.ts';

export type Reading = Extract<Observation['sample'], { kind: 'reading' }>;
type Sensed = Pick<Reading, 'irradiance' | 'moduleTemp' | 'ambientTemp' | 'windSpeed'>;

/** Of W/m², °C and m/s. */
const SENSOR_STEP = 0.1;

/** The sensors whose values go with the strings of one plane. It must be read once at each moment. */
export function stationOf(design: PlantDesign, plane: string): (moment: Moment) => Sensed {
  const { seed, start, sensors, intervalMinutes } = design;
  const { irradiance, probe, air } = sensors;
  const mount = irradiance?.plane ?? 'own';
  // Planes that share a sensor draw the same numbers, and so read the same.
  const sun = streamOf(seed, mount === 'own' ? `sensor ${plane}` : 'sensor');
  const [back, mast] = [streamOf(seed, `probe ${plane}`), streamOf(seed, 'mast')];
  const normalAt = normalOf(mount === 'own' ? design.planes[plane] : mount, sun.normal(0, 1));
  const cloud = new Wander(sun, 2 * MINUTE);
  const [gain, angularLoss] = [sun.normal(1, 0.02), sun.uniform(0.08, 0.17)];
  const [probeOffset, contact] = [back.normal(0, 0.7), back.uniform(0.82, 0.95)];
  return ({ weather, arrays }) => {
    const { time, ambientTemp, windSpeed } = weather;
    const years = (time - start) / YEAR;
    const sensed: Sensed = { irradiance: null, moduleTemp: null, ambientTemp: null, windSpeed: null };
    if (irradiance) {
      const localCloud = 1.5 * patchinessOf(design) * cloud.advance(intervalMinutes * MINUTE);
      const { beam, diffuse } = lightOn(normalAt(weather.sun), weather, localCloud, angularLoss);
      const light = (beam + diffuse) * gain * (1 + (irradiance.drift ?? 0) * years);
      const value = roundTo(Math.max(0, sun.normal(light, 0.7 + 0.004 * light)), SENSOR_STEP);
      sensed.irradiance = irradiance.dead && isDuring(irradiance.dead, time) ? irradiance.dead.reads : value;
    }
    if (probe) {
      const failure = probe.failed && isDuring(probe.failed, time) ? probe.failed.reads : null;
      // A loose probe still hangs in the warm air behind the module.
      const heating = (arrays.get(plane) as PlaneArray).heating * (failure === 'air' ? 0.1 : contact);
      const value = back.normal(ambientTemp + heating + probeOffset + (probe.drift ?? 0) * years, 0.25);
      sensed.moduleTemp = typeof failure === 'number' ? failure : roundTo(value, SENSOR_STEP);
    }
    if (air) {
      sensed.ambientTemp = roundTo(mast.normal(ambientTemp, 0.3), SENSOR_STEP);
      sensed.windSpeed = roundTo(windSpeed * mast.uniform(0.8, 1.2), SENSOR_STEP);
    }
    return sensed;
  };
}

/** One string's meters. They must be read once at each moment of daylight. */
export function meterOf(
  design: PlantDesign,
  layout: StringLayout,
): (point: TruePoint, isDark: boolean) => Pick<Reading, 'voltage' | 'current'> {
  const { currentStep, voltageStep, offset, noise, isSigned } = design.meters;
  const range = (layout.module ?? design.module).isc * layout.parallel;
  const ammeter = streamOf(design.seed, `ammeter ${layout.id}`);
  // A tracker has one voltmeter: its strings draw the same numbers, and so read the same.
  const voltmeter = streamOf(design.seed, `voltmeter ${layout.inverter} ${layout.mppt}`);
  const [currentGain, currentOffset] = [ammeter.normal(1, 0.01), ammeter.normal(0, offset * range)];
  const voltageGain = voltmeter.normal(1, 0.004);
  return ({ string, inverter, voltage, current }, isDark) => {
    const reads = inverter.outage?.reads;
    const volts = isDark ? 0 : voltage * voltmeter.normal(voltageGain, 0.001);
    const error = isDark ? 0 : ammeter.normal(0, noise * (range + 1.5 * Math.abs(current)));
    if (reads === 'empty') return { voltage: null, current: null };
    if (reads === 'zero') return { voltage: 0, current: 0 };
    const amps = current * currentGain + currentOffset + error;
    return {
      voltage: string.isCutOff ? 0 : roundTo(volts, voltageStep),
      current: roundTo(isSigned ? amps : Math.max(0, amps), currentStep),
    };
  };
}
