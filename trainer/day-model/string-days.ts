// The days that the day stage would ask the model about, on simulated plants, each with its true cause.
import type { CauseNamer } from '../../diagnosis/findings/days/cause.ts';
import { DAY_CLASSES, NORMAL } from '../../models/classes.ts';
import { DAY } from '../../models/time.ts';
import { type Fault, isTracking, type PlantDesign } from '../plants/design.ts';
import { judgeDays, slotDays } from '../plants/judge-days.ts';
import { randomDesign } from '../plants/random-design.ts';
import { type FaultOptions, withRandomFaults } from '../plants/random-faults.ts';
import { PLANT_KINDS } from '../plants/random-layout.ts';
import { simulatePlant } from '../plants/simulate-plant.ts';
import type { Random } from '../random.ts';

export interface StringDayExample {
  features: Float32Array;
  /** A head's name, or `normal` for a day that looked low for no cause of the string's own. */
  label: string;
}

/** Those that have the rare causes, or the hard ones, come twice. */
const KINDS = [...PLANT_KINDS, 'tracker-rows', 'parallel-inputs', 'combiner-box'] as const;
const DAYS = { healthy: 14, all: 24 };
/** More days of one string teach nothing new, and a chimney's would outnumber all faults. */
const MOST_DAYS = { faulty: 8, healthy: 3 };
/** A shadow that comes overnight is rare, and seldom large. */
const NEW_SHADOW = { chance: 0.4, sizes: [0.02, 0.12] } as const;
/** The share of plants of any kind whose inputs get two strings each. */
const DOUBLED = 0.15;
/** Daylight lasts no longer than this before dusk. */
const DAYLIGHT = 0.7 * DAY;

function isShaded({ obstacles, strings, planes }: PlantDesign, id: string): boolean {
  const layout = strings.find((string) => string.id === id);
  const plane = planes[layout?.plane ?? ''];
  return (
    layout?.row !== undefined ||
    obstacles.some((one) => one.strings.includes(id)) ||
    (isTracking(plane) && !plane.backtracks)
  );
}

function faultyDesign(random: Random): PlantDesign {
  // Snow is found by a rule, and dirt on all strings would blur the labels of the healthy ones.
  const healthy = {
    ...randomDesign(random, { days: DAYS.all, kind: random.pick(KINDS), intervalMinutes: 15 }),
    holdsSnow: false,
    dirtPerDay: 0,
  };
  if (random.chance(DOUBLED))
    healthy.strings = healthy.strings.map((string) => ({ ...string, parallel: Math.max(2, string.parallel) }));
  const canLoseOne = healthy.strings.some(({ parallel }) => parallel > 1);
  // These two fit few plants, so they are drawn often where they do. A whole open string is named by a rule.
  const rare: Fault['verdict'][] = [
    ...(canLoseOne ? (['open_circuit', 'open_circuit'] as const) : []),
    'misaligned',
    'misaligned',
  ];
  const when: FaultOptions = { from: healthy.start + DAYS.healthy * DAY, lastingDays: [8, 10], daysAfter: 0 };
  const faulty = withRandomFaults({ ...healthy, hasNightRows: false }, random, {
    ...when,
    verdicts: ['short_circuit', 'short_circuit', 'degradation', 'degradation', 'soiling', 'soiling', ...rare],
    count: Math.ceil(healthy.strings.length / 3),
  });
  const count = Number(random.chance(NEW_SHADOW.chance));
  return withRandomFaults(faulty, random, { ...when, verdicts: ['shading'], count, sizes: [...NEW_SHADOW.sizes] });
}

/** The days of one random plant. */
export async function simulateStringDays(random: Random): Promise<StringDayExample[]> {
  const design = faultyDesign(random);
  const { plant, faults, observations } = simulatePlant(design);
  const [examples, counts] = [[] as StringDayExample[], new Map<string, number>()];
  const recordTruth: CauseNamer = async (features, { string, time }) => {
    const fault = faults.find(
      ({ strings, from, to }) => strings.includes(string) && from < time && to > time - DAYLIGHT,
    );
    const label = fault?.verdict ?? (isShaded(design, string) ? 'shading' : NORMAL);
    const key = `${label} ${string}`;
    const isWholeDay = !fault || (fault.from < time - DAYLIGHT && fault.to > time);
    if (isWholeDay && (counts.get(key) ?? 0) < MOST_DAYS[fault ? 'faulty' : 'healthy']) {
      counts.set(key, (counts.get(key) ?? 0) + 1);
      examples.push({ features, label });
    }
    return Object.fromEntries(DAY_CLASSES.map((name) => [name, Number(name === label)]));
  };
  await judgeDays(plant, slotDays(plant, observations()), recordTruth);
  return examples;
}
