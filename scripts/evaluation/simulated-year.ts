// A healthy plant with all that makes one look faulty. Every alarm on it is false.
import { stringify } from 'yaml';
import type { Reading } from '../../firmware-bridge/samples.ts';
import { Random } from '../../trainer/random.ts';
import { Inverter } from './simulated-year-inverter.ts';
import { DAY, LOCATION, lightAt, MINUTE, START, Wander, type Weather, weatherOf, YEAR } from './simulated-year-sky.ts';
import { Block, healthyString, NAMEPLATE, trueModule } from './simulated-year-strings.ts';

type Sensed = Record<'irradiance' | 'moduleTemp' | 'ambientTemp' | 'windSpeed', number>;
export type Values = Sensed & { voltage: number; current: number };

export interface PlantOptions {
  seed: number;
  /** From 1 January 2025. */
  days?: number;
  /** Named s1, s2 and so on, a quarter of them to each inverter in turn. */
  strings?: number;
  minutesApart?: number;
  /** Changes a reading after it is metered. The inverter and the other strings do not react. */
  change?(string: string, time: number, values: Values): Pick<Reading, keyof Values>;
}

/** `oversizing` is the strings' nameplate power over the inverter's rating. */
const INVERTERS = [
  { series: 20, oversizing: 1.35, stringsPerTracker: 2, shedsInTurn: false },
  { series: 20, oversizing: 1.2, stringsPerTracker: 1, shedsInTurn: true },
  { series: 18, oversizing: 1.1, stringsPerTracker: 1, shedsInTurn: false },
  { series: 20, oversizing: 1.3, stringsPerTracker: 8, shedsInTurn: false },
];

/** The weather moves in steps no longer than this, so that the modules remember clouds between two readings. */
const LONGEST_STEP = 2.5 * MINUTE;
/** In W/m². Below it the strings give no voltage. */
const DARK = 0.05;

/** One weather station, whose probe is on the back of a module of `block`. */
function stationOf(block: Block, random: Random): (time: number, weather: Weather, elapsed: number) => Sensed {
  const cloud = new Wander(random, 2 * MINUTE);
  const [gain, angularLoss] = [random.normal(1, 0.015), random.uniform(0.08, 0.15)];
  const [probeOffset, probeContact] = [random.normal(0, 0.7), random.uniform(0.82, 0.95)];
  const yearly = {
    gain: random.pick([-1, 1]) * random.uniform(0.04, 0.08),
    kelvins: random.pick([-1, 1]) * random.uniform(2, 4),
  };
  const tenths = (value: number): number => Math.round(10 * value) / 10;
  return (time, weather, elapsed) => {
    const years = (time - START) / YEAR;
    const light = lightAt(weather, 0.35 * cloud.advance(elapsed), angularLoss) * gain * (1 + yearly.gain * years);
    const probe = weather.ambientTemp + probeContact * block.heating + probeOffset + yearly.kelvins * years;
    return {
      irradiance: tenths(Math.max(0, random.normal(light, 0.7 + 0.004 * light))),
      moduleTemp: tenths(random.normal(probe, 0.25)),
      ambientTemp: tenths(random.normal(weather.ambientTemp, 0.3)),
      windSpeed: tenths(weather.windSpeed * random.uniform(0.8, 1.2)),
    };
  };
}

/** The share of its rating that the grid allows each inverter. One day in eight has an order, some for one inverter. */
function curtailmentOf(days: number, random: Random): (time: number, inverter: number) => number {
  const orders = Array.from({ length: Math.ceil(days) }, () => ({
    isGiven: random.chance(1 / 8),
    fromHour: random.uniform(6, 13),
    hours: random.uniform(1, 8),
    allowed: random.pick([0, 0, 0.1, 0.3, 0.6, random.uniform(0.05, 0.8)]),
    only: random.chance(0.25) ? random.integer(0, INVERTERS.length - 1) : null,
  }));
  return (time, inverter) => {
    const { isGiven, fromHour, hours, allowed, only } = orders[Math.floor((time - START) / DAY)];
    const hoursIn = (24 * (time % DAY)) / DAY - fromHour;
    return isGiven && hoursIn >= 0 && hoursIn < hours && (only ?? inverter) === inverter ? allowed : 1;
  };
}

/** The readings come in time order, night included, and all strings share each time. */
export function simulatePlant(options: PlantOptions): { siteFile: string; samples: Generator<Reading> } {
  const { seed, days = 365, strings: count = 32, minutesApart = 10, change } = options;
  const random = new Random(seed);
  const [weatherAt, allowedAt] = [weatherOf(random.fork()), curtailmentOf(days, random.fork())];
  const module = trueModule(random);
  const ids = Array.from({ length: count }, (_, index) => `s${index + 1}`);
  const groups = INVERTERS.flatMap(({ series, oversizing, ...design }, number) => {
    const own = ids.filter((_, index) => Math.floor((index * INVERTERS.length) / count) === number);
    if (own.length === 0) return [];
    const block = new Block(random.fork());
    const rating = (own.length * series * NAMEPLATE.vmp * NAMEPLATE.imp) / oversizing;
    const strings = own.map((id) => healthyString(id, module, series, block, random.fork()));
    return { series, block, strings, inverter: new Inverter({ ...design, rating }, random.fork()) };
  });
  const sensedAt = stationOf(groups[0].block, random.fork());

  function* readings(): Generator<Reading> {
    const interval = Math.round(minutesApart * MINUTE);
    const steps = Math.ceil(interval / LONGEST_STEP);
    const advanceTo = (time: number): Weather => {
      const weather = weatherAt(time, interval / steps);
      for (const { block } of groups) block.advance(weather, interval / steps);
      return weather;
    };
    for (let time = START; time < START + days * DAY; time += interval) {
      for (let left = steps - 1; left > 0; left--) advanceTo(time - (left * interval) / steps);
      const weather = advanceTo(time);
      const sensed = sensedAt(time, weather, interval);
      for (const [number, { block, strings, inverter }] of groups.entries()) {
        const diodes = weather.diffuse > DARK ? strings.map((string) => string.diodeAt(time, weather)) : null;
        const state = diodes && inverter.operate(time, diodes, allowedAt(time, number));
        block.load = state?.load ?? 0;
        for (const [index, { id, metered }] of strings.entries()) {
          const { voltage, current } = metered(state?.points[index] ?? { voltage: 0, current: 0 });
          const values = { voltage, current, ...sensed };
          yield { kind: 'reading', time, string: id, label: null, ...(change?.(id, time, values) ?? values) };
        }
      }
    }
  }

  const entries = groups.flatMap(({ series, strings }) => strings.map(({ id }) => [id, { module: 'mono', series }]));
  const siteFile = stringify({
    site: { name: 'Simulated plant', timezone: 'UTC', ...LOCATION },
    modules: { mono: NAMEPLATE },
    strings: Object.fromEntries(entries),
  });
  return { siteFile, samples: readings() };
}
