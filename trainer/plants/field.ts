import { sum } from '../../models/numeric.ts';
import { DAY, MINUTE } from '../../models/time.ts';
import { PlaneArray } from './array.ts';
import type { PlantDesign } from './design.ts';
import { FieldString } from './field-string.ts';
import { gridOf } from './grid.ts';
import { Inverter } from './inverter.ts';
import { streamOf } from './noise.ts';
import { type Weather, weatherOf } from './weather.ts';

/** The weather moves in steps no longer than this, so that the modules remember clouds between two readings. */
const LONGEST_STEP = 5 * MINUTE;
/** In W/m². Below it the strings give no voltage. */
const DARK = 0.05;

/** What is true of one string at one moment, before any meter. */
export interface TruePoint {
  string: FieldString;
  inverter: Inverter;
  voltage: number;
  current: number;
}

/** It holds until the next is asked for. */
export interface Moment {
  weather: Weather;
  isDark: boolean;
  arrays: ReadonlyMap<string, PlaneArray>;
  /** By inverter and tracker, in the same order at each moment. */
  points: TruePoint[];
}

/** Runs the plant: weather, then light and heat, then curves, then trackers, then limits. */
export function* momentsOf(design: PlantDesign): Generator<Moment> {
  const { seed, start, days } = design;
  const arrays = new Map(
    Object.entries(design.planes).map(([name, plane]) => [
      name,
      new PlaneArray(plane, streamOf(seed, `plane ${name}`)),
    ]),
  );
  const strings = design.strings.map(
    (layout) => new FieldString(layout, design, arrays.get(layout.plane) as PlaneArray),
  );
  const inverters = [...new Set(design.strings.map(({ inverter }) => inverter))].map((name) => {
    const own = strings.filter(({ layout }) => layout.inverter === name);
    return new Inverter(name, own, design);
  });
  const [weatherAt, grid] = [weatherOf(design), gridOf(design, sum(inverters.map(({ rating }) => rating)))];
  const interval = Math.round(design.intervalMinutes * MINUTE);
  const steps = Math.ceil(interval / LONGEST_STEP);
  const advanceTo = (time: number): Weather => {
    const weather = weatherAt(time, interval / steps);
    for (const array of arrays.values()) array.advance(weather, interval / steps);
    return weather;
  };

  for (let time = start; time < start + days * DAY; time += interval) {
    for (let left = steps - 1; left > 0; left--) advanceTo(time - (left * interval) / steps);
    const weather = advanceTo(time);
    const isDark = weather.diffuse < DARK;
    for (const { cover } of strings) cover.advance(weather, interval);
    for (const inverter of inverters) {
      if (isDark) inverter.rest(time);
      else inverter.track(weather, interval);
    }
    const allowed = grid(time, sum(inverters.map(({ offer }) => offer)), interval);
    const points: TruePoint[] = [];
    for (const inverter of inverters) {
      const voltages = isDark ? null : inverter.settle(allowed);
      for (const [at, mppt] of inverter.mppts.entries()) {
        const voltage = voltages?.[at] ?? 0;
        for (const string of mppt.strings)
          points.push({ string, inverter, voltage, current: isDark ? 0 : string.draw(voltage) });
      }
    }
    yield { weather, isDark, arrays, points };
  }
}
