// Cuts samples into batches for the pipeline, in a form that does not depend on the files that they came in.
import { isDeepStrictEqual } from 'node:util';
import type { Observation } from '../diagnosis/observation.ts';
import { byTime } from '../firmware-bridge/files/time-order.ts';
import type { Sample } from '../firmware-bridge/samples.ts';
import { isSame } from './store/same-sample.ts';
import { CONDITIONS } from './store/stored-weather.ts';

const BATCH_SIZE = 512;
/** No plant has this many strings: a moment that is larger comes from a clock that stood still. */
const LARGEST_BATCH = 8 * BATCH_SIZE;

export interface Batch {
  given: Observation[];
  /** Each sample once, in an order of their own. */
  distinct: Observation[];
  /** For each given sample, its place in `distinct`. */
  places: number[];
}

const valuesOf = (sample: Sample): unknown =>
  sample.kind === 'curve' ? sample.points : [sample.voltage, sample.current, sample.ambientTemp, sample.windSpeed];
const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);
const isUntimed = (sample: Sample): boolean => sample.kind === 'curve' && sample.isUntimed === true;
const byPlace = (a: Sample, b: Sample): number => byTime(a, b) || byText(a.string, b.string);

function inOrder(a: Sample, b: Sample): number {
  // Curves of one time keep their order: their file may give only the day.
  return byPlace(a, b) || (a.kind === 'curve' ? 0 : byText(String(valuesOf(a)), String(valuesOf(b))));
}

/** As the store tells them apart. */
function isRepeat(a: Sample, b: Sample): boolean {
  return !isUntimed(a) && isDeepStrictEqual(valuesOf(a), valuesOf(b)) && isSame(a, b);
}

/** The one with more conditions, and the later label. */
function merged(first: Observation, second: Observation): Observation {
  const known = ({ sample }: Observation): number => CONDITIONS.filter((key) => sample[key] !== null).length;
  const best = known(second) > known(first) ? second : first;
  return { ...best, sample: { ...best.sample, label: second.sample.label ?? first.sample.label } };
}

function batchOf(given: Observation[]): Batch {
  const [distinct, places]: [Observation[], number[]] = [[], new Array(given.length)];
  for (const row of [...given.keys()].sort((a, b) => inOrder(given[a].sample, given[b].sample))) {
    const { sample } = given[row];
    places[row] = distinct.length;
    for (let at = distinct.length - 1; at >= 0 && byPlace(distinct[at].sample, sample) === 0; at--)
      if (isRepeat(distinct[at].sample, sample)) places[row] = at;
    const known = distinct[places[row]];
    distinct[places[row]] = known ? merged(known, given[row]) : given[row];
  }
  return { given, distinct, places };
}

/** Takes samples in time order. Those of one moment stay together, since each is held against the others. */
export function* batchesOf(all: Iterable<Observation>): Generator<Batch> {
  let given: Observation[] = [];
  for (const observation of all) {
    const { sample } = observation;
    const isBetweenMoments = sample.time !== given.at(-1)?.sample.time || isUntimed(sample);
    if (given.length >= (isBetweenMoments ? BATCH_SIZE : LARGEST_BATCH)) {
      yield batchOf(given);
      given = [];
    }
    given.push(observation);
  }
  if (given.length > 0) yield batchOf(given);
}
