import type { Observation } from '../../diagnosis/observation.ts';
import { bisect, clamp, sum } from '../../models/numeric.ts';
import { MINUTE } from '../../models/time.ts';
import type { Random } from '../random.ts';
import { type InverterDesign, isDuring, type Outage, type PlantDesign, patchinessOf } from './design.ts';
import type { FieldString } from './field-string.ts';
import { Mppt } from './mppt.ts';
import { streamOf, Wander } from './noise.ts';
import type { Weather } from './weather.ts';

export type InverterState = NonNullable<Observation['inverterState']>;

/** The share of its rating that it draws while it waits. Weaker strings cannot hold their voltage against that. */
const STANDBY_SHARE = 0.001;
/** In W/m² on the ground. Below about this, trackers grow unsteady. */
const DIM_LIGHT = 90;
const LIMIT_STEPS = 12;

/** Tells whether an outage has the inverter stopped. It must be asked at each reading. */
function stopsOf(outage: Outage, random: Random): (time: number) => boolean {
  let [isStopped, until] = [false, outage.from];
  return (time) => {
    const { dropouts } = outage;
    if (!isDuring(outage, time)) return false;
    if (!dropouts) return true;
    while (until <= time) {
      isStopped = !isStopped;
      until += (isStopped ? dropouts.minutesOff : dropouts.minutesOn) * MINUTE * random.uniform(0.3, 1.7);
    }
    return isStopped;
  };
}

export class Inverter {
  readonly name: string;
  readonly design: InverterDesign;
  readonly mppts: Mppt[];
  /** The most that it takes from its strings, in W. */
  readonly rating: number;
  state: InverterState = 'sleeping';
  outage: Outage | null = null;
  /** What it would take now if the grid set no limit, in W. */
  offer = 0;
  /** What its strings give at their peaks, and where its trackers hold them, in W. */
  private potential = 0;
  private available = 0;
  private ripple = 1;
  /** When it connects, after its checks of the grid. Null while it sleeps. */
  private connects: number | null = null;
  private readonly random: Random;
  private readonly cloud: Wander;
  private readonly patchiness: number;
  private readonly outages: { outage: Outage; stops: (time: number) => boolean }[];

  constructor(name: string, strings: FieldString[], plant: PlantDesign) {
    const { seed, inverters, faults } = plant;
    this.patchiness = patchinessOf(plant);
    [this.name, this.design, this.random] = [name, inverters[name], streamOf(seed, `inverter ${name}`)];
    this.cloud = new Wander(this.random, 2 * MINUTE);
    const lowestShare = this.random.uniform(0.3, 0.68);
    this.mppts = [...new Set(strings.map(({ layout }) => layout.mppt))].map((number) => {
      const own = strings.filter(({ layout }) => layout.mppt === number);
      return new Mppt(own, this.design, lowestShare, streamOf(seed, `mppt ${name} ${number}`));
    });
    const powers = strings.map(
      ({ layout, datasheet }) => layout.series * layout.parallel * datasheet.vmp * datasheet.imp,
    );
    this.rating = sum(powers) / this.design.oversizing;
    this.outages = faults
      .filter((fault) => fault.verdict === 'outage')
      .filter(({ inverters: stopped }) => stopped.includes(name))
      .map((outage) => ({ outage, stops: stopsOf(outage, streamOf(seed, `outage ${name} ${outage.from}`)) }));
  }

  rest(time: number): void {
    [this.state, this.connects, this.offer] = ['sleeping', null, 0];
    this.outage = this.outages.find(({ stops }) => stops(time))?.outage ?? null;
  }

  /** Lights its strings, tracks them, and decides whether it runs. */
  track(weather: Weather, elapsed: number): void {
    const { time } = weather;
    const [localCloud, delay] = [this.patchiness * this.cloud.advance(elapsed), this.random.uniform(0, 10) * MINUTE];
    this.ripple = this.random.normal(1, 0.002);
    for (const mppt of this.mppts) {
      for (const string of mppt.strings) string.expose(weather, localCloud, elapsed);
      mppt.track(Math.exp(-weather.global / DIM_LIGHT), elapsed);
    }
    this.potential = sum(this.mppts.map(({ peakPower }) => peakPower));
    if (this.potential < (this.design.parkShare ?? 0) * this.rating) for (const mppt of this.mppts) mppt.park();
    this.available = sum(this.mppts.map((mppt) => mppt.powerAt(0)));
    const start = this.design.startShare * this.rating;
    if (this.potential < start / 2) this.connects = null;
    else if (this.potential > start) this.connects ??= time - elapsed / 2 + delay;
    this.outage = this.outages.find(({ stops }) => stops(time))?.outage ?? null;
    if (this.outage) this.state = 'fault';
    else this.state = this.connects === null ? 'sleeping' : time < this.connects ? 'starting' : 'running';
    this.offer = this.state === 'running' ? Math.min(this.available, this.rating * this.ripple) : 0;
  }

  /** The voltage of each tracker, when the grid takes the share `allowed` of its offer. */
  settle(allowed: number): number[] {
    const { mppts, design } = this;
    if (this.state !== 'running') {
      for (const mppt of mppts) mppt.stop();
      const heldUp = clamp(this.potential / (STANDBY_SHARE * this.rating), 0, 1);
      return mppts.map((mppt) => mppt.openVoltage() * heldUp);
    }
    const limit = allowed * this.offer;
    if (limit >= this.available) return mppts.map(({ held }) => held);
    if (allowed < 1) this.state = 'throttled';
    const own = (retreat: number, at: number): number =>
      design.shedsInTurn ? clamp(retreat * mppts.length - at, 0, 1) : retreat;
    const fits = (retreat: number): boolean => sum(mppts.map((mppt, at) => mppt.powerAt(own(retreat, at)))) <= limit;
    const retreat = bisect(1, 0, fits, LIMIT_STEPS);
    return mppts.map((mppt, at) => mppt.voltageAt(own(retreat, at)));
  }
}
