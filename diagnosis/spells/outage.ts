// Decides whether an inverter that calls itself stopped has light to work with.
import { getPosition } from 'suncalc';
import type { InverterState } from '../../firmware-bridge/device.ts';
import type { Reading } from '../../firmware-bridge/samples.ts';
import { sum } from '../../models/numeric.ts';
import { type Plant, twinOf } from '../../models/plant-description.ts';
import { isPossibleLight, isStopped } from '../gate/gate.ts';
import { GATE, IRRADIANCE_LIMITS, TEMP_LIMITS, USUAL_VOLTAGE } from '../gate/limits.ts';
import { volts } from '../units.ts';
import type { Judged } from '../verdicts/judged.ts';
import type { DeviceSpells } from './device-spells.ts';
import { SPELL } from './limits.ts';

const { daylight } = SPELL;
/** An inverter is in these states whenever it lacks light, so the sun's height alone does not refute them. */
const WAITING: InverterState[] = ['sleeping', 'starting', 'standby', 'off', 'stopping'];

/** The current of a reading over its string's rated Imp. */
export function loadOf(plant: Plant, { string, current }: Reading): number {
  return (current ?? 0) / twinOf(plant, string).rated.imp;
}

/** Follows one inverter through one day. */
export class OutageWatch {
  private readonly plant: Plant;
  private readonly spells: DeviceSpells;
  /** When its strings last showed darkness, unless it has run since. */
  private darkAt: number | null = null;
  /** The load with which it last ran. */
  private lastLoad: number | null = null;

  constructor(plant: Plant, spells: DeviceSpells) {
    [this.plant, this.spells] = [plant, spells];
  }

  /** Takes one poll's readings of its strings. `othersWork` says that other strings of the plant have good light. */
  note(poll: Judged[], othersWork: boolean): void {
    const readings = poll.map(({ observation }) => observation.sample as Reading);
    const [{ time }, state] = [readings[0], poll[0].observation.inverterState as InverterState];
    const load = Math.max(...readings.map((reading) => loadOf(this.plant, reading)));
    const isIdle = load <= GATE.beside.idle;
    if (!isIdle) [this.darkAt, this.lastLoad] = [null, load];
    if (!isIdle || !isStopped(state)) {
      this.spells.note(time, null);
      return;
    }
    const light = this.lightShown(readings, state, othersWork);
    if (!light) {
      this.spells.pass(time);
      return;
    }
    const powers = poll.flatMap(({ verdict }) => verdict.expected?.pmp ?? []);
    this.spells.note(time, {
      reason: `The inverter reports the state "${state}", and draws nothing while ${light}.`,
      lostPower: powers.length > 0 ? USUAL_VOLTAGE * sum(powers) : undefined,
    });
  }

  /** What shows that there is light, as a clause. A measurement outranks the sun's position, and that a voltage. */
  private lightShown(readings: Reading[], state: InverterState, othersWork: boolean): string | null {
    const { plant } = this;
    const { time } = readings[0];
    const shareOf = ({ string, voltage }: Reading): number => (voltage ?? 0) / twinOf(plant, string).rated.voc;
    const highest = readings.reduce((best, next) => (shareOf(next) > shareOf(best) ? next : best));
    const [isDark, isLit] = [shareOf(highest) < daylight.darkVoltage, shareOf(highest) >= daylight.litVoltage];
    if (isDark) this.darkAt = time;
    const isWaiting = WAITING.includes(state);
    const isCold = readings.some(({ moduleTemp, ambientTemp }) =>
      [moduleTemp, ambientTemp].some((temp) => temp !== null && temp <= TEMP_LIMITS.snow),
    );
    // Snow may cover its strings while the sensor is clear.
    if (isWaiting && isCold && !isLit) return null;

    const sensed = readings.flatMap(({ irradiance }) =>
      irradiance !== null && isPossibleLight(irradiance) ? irradiance : [],
    );
    const irradiance = sensed.length > 0 ? Math.max(...sensed) : null;
    if (irradiance !== null && irradiance >= daylight.irradiance)
      return `the sensor reads ${Math.round(irradiance)} W/m²`;
    if (othersWork) return 'other strings work';
    // A sensor that reads next to nothing under a high sun is dead.
    if (irradiance !== null && irradiance >= IRRADIANCE_LIMITS.night) return null;
    if (plant.location) {
      const { altitude } = getPosition(new Date(time), plant.location.latitude, plant.location.longitude);
      const isDay = altitude >= daylight.sunHeight && (isLit || (!isWaiting && irradiance === null));
      return isDay ? `the sun is ${Math.round(altitude)}° high` : null;
    }
    if (irradiance !== null || !isLit) return null;
    const isDawn = this.darkAt !== null && time - this.darkAt < daylight.dawn;
    const hasJustWorked = this.lastLoad !== null && this.lastLoad >= daylight.duskLoad;
    // With no word of what came before, a sleeping or starting inverter is taken at its word.
    const mayBeTwilight =
      isWaiting && (this.lastLoad === null ? state === 'sleeping' || state === 'starting' : !hasJustWorked);
    return isDawn || mayBeTwilight ? null : `a string stands at ${volts(highest.voltage as number)}`;
  }
}
