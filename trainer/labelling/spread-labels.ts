import { conditionsOf, gateLight, gateReading } from '../../diagnosis/gate/gate.ts';
import type { Reading, Sample } from '../../diagnosis/observation.ts';
import { NORMAL } from '../../models/classes.ts';
import { ModelError } from '../../models/model-error.ts';
import type { Plant } from '../../models/plant-description.ts';
import { twinOf } from '../../models/plant-description.ts';
import { Backlog, type TwinnedReading } from '../meca/backlog.ts';
import type { Suggestion } from '../meca/band.ts';
import type { Random } from '../random.ts';

export type Unusable = 'night' | 'low_light' | 'no_data' | 'sensor_fault';

/** A string that stands still or gives nothing is kept: only a label can say why it does. */
export function withTwin(reading: Reading, site: Plant): TwinnedReading | Unusable {
  const conditions = conditionsOf(reading);
  if ('verdict' in conditions) return conditions.cause as Unusable;
  if (gateLight(conditions)) return 'low_light';
  const { voltage, current } = reading;
  if (voltage === null || current === null) return 'no_data';
  const point = { voltage, current };
  const expected = twinOf(site, reading.string).expect(conditions);
  return gateReading(point, expected)?.cause === 'sensor_fault' ? 'sensor_fault' : { point, expected };
}

/** Runs MECA on samples, and gives a function that suggests a label where it can. */
export function suggesterFor(
  samples: Iterable<Sample>,
  site: Plant,
  random: Random,
): (sample: Sample) => Suggestion | null {
  const twinned = (sample: Sample): TwinnedReading | null => {
    const reading = sample.kind === 'reading' ? withTwin(sample, site) : null;
    return typeof reading === 'string' ? null : reading;
  };
  try {
    const backlog = new Backlog(random);
    for (const sample of samples) {
      const reading = twinned(sample);
      if (reading) backlog.add(reading, sample.label);
    }
    const { suggest } = backlog.learn(() => {});
    return (sample) => {
      const reading = twinned(sample);
      const answer = reading && suggest(reading);
      return typeof answer === 'string' ? null : answer;
    };
  } catch (error) {
    // Suggestions are a help. What MECA cannot use, the trainer explains.
    if (error instanceof ModelError) return () => null;
    throw error;
  }
}

const SURE = 0.99;
/** For each label that a technician gave. More would let MECA's mistakes outweigh them. */
const MOST_SPREAD = 2;

/** The samples, with MECA's surest fault labels added. They are learnt from, and never scored on. */
export function withSpreadLabels(
  samples: Sample[],
  site: Plant,
  random: Random,
): { samples: Sample[]; spread: number } {
  const suggest = suggesterFor(samples, site, random);
  const room = new Map<string, number>();
  for (const { label } of samples)
    if (label !== null && label !== NORMAL) room.set(label, (room.get(label) ?? 0) + MOST_SPREAD);
  const spread = new Map<Sample, string>();
  for (const index of random.permutation(samples.length)) {
    const { label = '', probability = 0 } = (samples[index].label === null && suggest(samples[index])) || {};
    if (probability < SURE || !room.get(label)) continue;
    room.set(label, (room.get(label) ?? 0) - 1);
    spread.set(samples[index], label);
  }
  return {
    samples: samples.map((sample) => ({ ...sample, label: spread.get(sample) ?? sample.label })),
    spread: spread.size,
  };
}
