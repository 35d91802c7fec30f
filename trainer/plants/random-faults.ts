import { getPosition } from 'suncalc';
import { clamp } from '../../models/numeric.ts';
import { bypassDiodesOf } from '../../models/plant.ts';
import { DAY, HOUR } from '../../models/time.ts';
import type { Random } from '../random.ts';
import {
  type Fault,
  isTracking,
  type Outage,
  type PlantDesign,
  type Span,
  type StringLayout,
  stringsHitBy,
} from './design.ts';
import { sizeOf } from './fault-truth.ts';
import { solarHour } from './weather.ts';

export const FAULT_VERDICTS = [
  'short_circuit',
  'degradation',
  'open_circuit',
  'soiling',
  'shading',
  'misaligned',
  'outage',
] as const satisfies Fault['verdict'][];

export interface FaultOptions {
  /** The earliest start, in ms since 1970. By default it is 30 days into the design. */
  from?: number;
  verdicts?: readonly Fault['verdict'][];
  /** By default one for every four strings. Fewer come where the plant has no room for them. */
  count?: number;
  /** The sizes to aim at. No fault is smaller than the first; an open string or an outage is as large as it is. */
  sizes?: [least: number, most: number];
  lastingDays?: [least: number, most: number];
  /** The days to leave after the last repair, where the design is long enough. */
  daysAfter?: number;
}

const LEAD_IN = 30 * DAY;
/** Draws for each fault, before it is given up as one that does not fit. */
const ATTEMPTS = 12;
/** A clear day's energy comes at about this share of Imp, which sets what a resistance costs. */
const TYPICAL_CURRENT = 0.7;

function randomOutage(design: PlantDesign, { inverter }: StringLayout, span: Span, random: Random): Outage {
  const dropouts = { minutesOn: random.logUniform(3, 30), minutesOff: random.logUniform(3, 15) };
  const outage = { ...span, verdict: 'outage', inverters: [inverter] } as const;
  if (random.chance(0.25)) return { ...outage, inverters: [inverter], reads: 'voc', dropouts };
  const inverters = random.chance(0.2) ? Object.keys(design.inverters) : [inverter];
  return { ...outage, inverters, reads: random.pick(['voc', 'voc', 'zero', 'empty'] as const) };
}

/** `group` is one string and its next neighbours, which a cause from outside may reach too. */
function randomFault(
  verdict: Fault['verdict'],
  design: PlantDesign,
  group: StringLayout[],
  span: Span,
  size: number,
  random: Random,
): Fault {
  const [{ id, series, parallel, module = design.module }] = group;
  const [one, all] = [
    { ...span, strings: [id] },
    { ...span, strings: group.map((string) => string.id) },
  ];
  switch (verdict) {
    case 'short_circuit': {
      const perModule = bypassDiodesOf(module);
      const wanted = clamp(Math.round(size * series * perModule), 1, Math.max(1, Math.floor((series * perModule) / 3)));
      // Beyond a few diodes, whole modules are bridged.
      return { ...one, verdict, substrings: wanted > perModule ? wanted - (wanted % perModule) : wanted };
    }
    case 'degradation':
      return { ...one, verdict, ohms: (size * parallel * series * module.vmp) / (TYPICAL_CURRENT * module.imp) };
    case 'open_circuit': {
      const lost = random.chance(0.8) ? random.integer(1, Math.max(1, parallel - 1)) : parallel;
      return { ...one, verdict, lost, reads: random.pick(['zero', 'bus', 'bus'] as const) };
    }
    case 'soiling':
      return {
        ...all,
        verdict,
        loss: size,
        rampDays: random.pick([0, (random.uniform(0.2, 0.6) * (span.to - span.from)) / DAY]),
      };
    case 'shading': {
      const { latitude, longitude } = design.place;
      const when = span.from + (random.uniform(8.5, 15.5) - solarHour(span.from, longitude)) * HOUR;
      const { azimuth, altitude } = getPosition(new Date(when), latitude, longitude);
      const [width, height] = [random.uniform(25, 60) + 150 * size, Math.min(90, altitude + random.uniform(6, 25))];
      const share = Math.min(1, size * random.uniform(1.5, 5));
      return { ...all, verdict, azimuth, width, height, share, opacity: random.uniform(0.6, 1) };
    }
    case 'misaligned':
      return { ...all, verdict, rotation: random.chance(0.3) ? 0 : random.uniform(-45, 45) };
    case 'outage':
      return randomOutage(design, group[0], span, random);
  }
}

/**
 * Adds faults that fit the plant. They are on fewer than half of its strings, or on one where it has only two, and no
 * string has two. An outage takes whole inverters, so it may reach any string, but only while that has no other fault.
 */
export function withRandomFaults(design: PlantDesign, random: Random, options: FaultOptions = {}): PlantDesign {
  const { from = design.start + LEAD_IN, sizes = [0.02, 0.4], lastingDays = [5, 16], daysAfter = 7 } = options;
  const { verdicts = FAULT_VERDICTS, count = Math.ceil(design.strings.length / 4) } = options;
  const end = design.start + design.days * DAY;
  if (from + lastingDays[0] * DAY > end) {
    const needed = Math.ceil((from - design.start) / DAY + lastingDays[0]);
    throw new Error(
      `A design of ${design.days} days ends before a fault could. Give it ${needed} days, or an earlier "from".`,
    );
  }
  const tracks = design.strings.every(({ plane }) => isTracking(design.planes[plane]));
  const fitting = verdicts.filter((verdict) => verdict !== 'misaligned' || tracks);
  const minority = Math.max(1, Math.ceil(design.strings.length / 2) - 1);
  const faults = [...design.faults];
  const clashes = (one: Fault, other: Fault): boolean =>
    stringsHitBy(one, design).some((id) => stringsHitBy(other, design).includes(id)) &&
    one.from < other.to + daysAfter * DAY &&
    other.from < one.to + daysAfter * DAY;

  for (let left = fitting.length > 0 ? count : 0; left > 0; left--) {
    const verdict = random.pick(fitting);
    const taken = new Set(faults.flatMap((fault) => (fault.verdict === 'outage' ? [] : fault.strings)));
    const free = design.strings.filter(({ id }) => !taken.has(id));
    const room = verdict === 'outage' ? Math.min(1, free.length) : minority - taken.size;
    for (let attempt = 0; attempt < ATTEMPTS && room > 0; attempt++) {
      const lasting = Math.min(random.uniform(...lastingDays) * DAY, end - from);
      const starts = Math.round(random.uniform(from, Math.max(from, end - daysAfter * DAY - lasting)));
      const first = random.integer(0, free.length - 1);
      const group = free.slice(first, first + Math.min(room, random.pick([1, 1, 1, 2, 3])));
      const span = { from: starts, to: starts + Math.floor(lasting) };
      const fault = randomFault(verdict, design, group, span, random.logUniform(...sizes), random);
      if (faults.some((other) => clashes(fault, other)) || sizeOf(fault, design) < sizes[0]) continue;
      faults.push(fault);
      break;
    }
  }
  return { ...design, faults };
}
