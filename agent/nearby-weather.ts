import type { Sample } from '../firmware-bridge/samples.ts';
import type { Plant } from '../models/plant-description.ts';
import type { Site } from './site/site.ts';
import { CONDITIONS, type Condition, type Measurement, type StoredWeather } from './store/stored-weather.ts';

/** In ms. Weather within `reach` may serve a sample; within `sameMoment`, it does so even under moving clouds. */
export const NEAR = { reach: 5 * 60_000, sameMoment: 10_000 };
/** The most that the irradiance may move between the measurements either side, as a share of the higher. */
const STEADY = 0.1;

function nearest(condition: Condition, measurements: Measurement[], time: number): number | null {
  const distance = (measurement: Measurement): number => Math.abs(measurement.time - time);
  const [best] = measurements.sort((a, b) => distance(a) - distance(b));
  if (!best) return null;
  if (condition !== 'irradiance' || distance(best) <= NEAR.sameMoment) return best.value;
  const values = measurements.map(({ value }) => value);
  return Math.min(...values) >= (1 - STEADY) * Math.max(...values) ? best.value : null;
}

/** The string itself, then those that the site file gives the same sensor. Others may face another way. */
function* sharingSensorWith(id: string, { strings }: Plant): Generator<string> {
  yield id;
  const sensor = strings.get(id)?.weather;
  if (!sensor) return;
  for (const other of strings.values()) if (other.id !== id && other.weather === sensor) yield other.id;
}

/** A stored curve with the weather that it would have had in one run over all files. `asStored` serves where the readings are gone. */
export function withEarlierWeather(curve: Sample, asStored: Sample, plant: Plant, stored: StoredWeather): Sample {
  const { string, time } = curve;
  const lent = (condition: Condition): number | null => {
    const near = [...sharingSensorWith(string, plant)].flatMap((id) => stored.around(condition, id, time, NEAR.reach));
    return near.length > 0
      ? (near.find((measurement) => measurement.time <= time)?.value ?? null)
      : asStored[condition];
  };
  return {
    ...curve,
    irradiance: curve.irradiance ?? lent('irradiance'),
    moduleTemp: curve.moduleTemp ?? lent('moduleTemp'),
  };
}

/** Fills the missing conditions of samples from files, with those of readings near their time. */
export class NearbyWeather {
  private readonly site: Site;
  /** The strings whose readings in these files have a sensor of their own. A gap in those stays a gap. */
  private readonly sensed = { irradiance: new Set<string>(), moduleTemp: new Set<string>() };
  private readonly latest = { irradiance: new Map<string, Measurement>(), moduleTemp: new Map<string, Measurement>() };

  constructor(site: Site) {
    this.site = site;
  }

  /** Takes every sample, before any is filled. */
  survey(sample: Sample): void {
    for (const condition of CONDITIONS) {
      if (sample.kind === 'reading' && sample[condition] !== null) this.sensed[condition].add(sample.string);
    }
  }

  /** Takes the samples in time order. A curve may use the readings that came before it, as well as stored ones. */
  *fill(samples: Iterable<Sample>, stored?: StoredWeather): Generator<Sample> {
    for (const sample of samples) yield this.filled(sample, stored);
  }

  private filled(sample: Sample, stored: StoredWeather | undefined): Sample {
    if (sample.kind === 'curve' && sample.isUntimed) return sample;
    let filled = sample;
    for (const condition of CONDITIONS) {
      const own = sample[condition];
      if (own === null) {
        const value = this.borrow(condition, sample, stored);
        if (value !== null)
          filled = {
            conditionsFrom: 'readings',
            ...filled,
            [condition]: value,
            borrowed: [...(filled.borrowed ?? []), condition],
          };
      } else if (sample.kind === 'reading' && !sample.conditionsFrom) {
        this.latest[condition].set(sample.string, { time: sample.time, value: own });
      }
    }
    return filled;
  }

  private borrow(
    condition: Condition,
    { kind, string, time }: Sample,
    stored: StoredWeather | undefined,
  ): number | null {
    if (kind === 'reading' && (!stored || this.sensed[condition].has(string))) return null;
    for (const lender of sharingSensorWith(string, this.site)) {
      const earlier = kind === 'curve' ? this.latest[condition].get(lender) : undefined;
      const measurements = stored?.around(condition, lender, time, NEAR.reach) ?? [];
      if (earlier && time - earlier.time <= NEAR.reach) measurements.push(earlier);
      if (measurements.length > 0) return nearest(condition, measurements, time);
    }
    return null;
  }
}
