import type { Reading } from '../../diagnosis/observation.ts';
import { NOT_JUDGED } from '../../diagnosis/verdict.ts';
import { NORMAL, UNKNOWN } from '../../models/classes.ts';
import { mean, median } from '../../models/numeric.ts';
import type { Plant } from '../../models/plant-description.ts';
import { HOUR } from '../../models/time.ts';
import type { Suggestion } from '../meca/band.ts';
import { Reservoir } from '../meca/reservoir.ts';
import type { Random } from '../random.ts';
import { suggesterFor, withTwin } from './spread-labels.ts';

export type Judged = Reading & { verdict: string; confidence: number | null };

/** Unlabelled readings of one string that follow each other with one verdict. */
export interface ReviewGroup {
  string: string;
  from: number;
  to: number;
  samples: number;
  verdict: string;
  /** Medians. The ratios are to the twin. */
  voltageRatio: number;
  currentRatio: number;
  irradiance: number;
  suggestion: Suggestion | null;
  why: string;
}

interface Run extends Pick<ReviewGroup, 'string' | 'from' | 'to' | 'samples' | 'verdict'> {
  drawn: Reservoir<Judged>;
}

const MOST_GROUPS = 6;
const LEAST_SAMPLES = 3;
const LONGEST_RUN = 3 * HOUR;

function survey(
  readings: Iterable<Judged>,
  site: Plant,
  random: Random,
): { runs: Run[]; lessons: Judged[]; labelCounts: Map<string, number> } {
  const [runs, running]: [Run[], Map<string, Run>] = [[], new Map()];
  const lessons = new Map<string | null, Reservoir<Judged>>();
  for (const reading of readings) {
    const { string, time, verdict, label } = reading;
    const run = running.get(string);
    if (label !== null || run?.verdict !== verdict || time < run.to || time - run.from > LONGEST_RUN)
      running.delete(string);
    if (verdict === NOT_JUDGED || !site.strings.has(string)) continue;
    if (!lessons.has(label)) lessons.set(label, new Reservoir(label === null ? 5000 : 500, random));
    lessons.get(label)?.add(reading);
    if (label !== null) continue;
    const own =
      running.get(string) ??
      runs[runs.push({ string, from: time, to: time, samples: 0, verdict, drawn: new Reservoir(7, random) }) - 1];
    running.set(string, Object.assign(own, { to: time, samples: own.samples + 1 }));
    own.drawn.add(reading);
  }
  const labelCounts = new Map(
    [...lessons].flatMap(([label, { items }]) => (label === null ? [] : [[label, items.length] as const])),
  );
  return {
    runs: runs.filter(({ samples }) => samples >= LEAST_SAMPLES),
    lessons: [...lessons.values()].flatMap(({ items }) => items),
    labelCounts,
  };
}

/** How much a label would teach, and why. */
function worthOf({ verdict, drawn }: Run, suggestion: Suggestion | null, labelled: number): [number, string] {
  const confidence = mean(drawn.items.map((reading) => reading.confidence ?? 1));
  if (verdict === UNKNOWN) return [4, 'It is like no fault that the models know.'];
  if (suggestion && suggestion.label !== verdict)
    return [3, 'Your other labels point to another class than the models do.'];
  if (confidence < 0.7) return [3 - confidence, 'The models are unsure.'];
  if (labelled === 0) return [verdict === NORMAL ? 1 : 2, 'Nothing of this class is labelled yet.'];
  return [1 - confidence, 'More labels of this class would confirm it.'];
}

/** The groups most worth labelling, from readings in order of arrival: for each string and verdict, at most one. */
export function reviewGroups(readings: Iterable<Judged>, site: Plant, random: Random): ReviewGroup[] {
  const { runs, lessons, labelCounts } = survey(readings, site, random);
  const suggest = suggesterFor(lessons, site, random);
  const ranked = runs.flatMap((run) => {
    const { drawn, ...described } = run;
    const twinned = drawn.items
      .map((reading) => withTwin(reading, site))
      .filter((reading) => typeof reading !== 'string');
    if (twinned.length === 0) return [];
    const middle = (of: (reading: (typeof twinned)[number]) => number): number =>
      Number(median(twinned.map(of)).toPrecision(3));
    const answers = drawn.items.map(suggest);
    const isAgreed = answers.every((answer) => answer && answer.label === answers[0]?.label);
    const suggestion = isAgreed
      ? {
          label: answers[0]?.label as string,
          probability: Math.floor(100 * Math.min(...answers.map((answer) => answer?.probability ?? 0))) / 100,
        }
      : null;
    const [worth, why] = worthOf(run, suggestion, labelCounts.get(run.verdict) ?? 0);
    const group: ReviewGroup = {
      ...described,
      voltageRatio: middle(({ point, expected }) => point.voltage / expected.vmp),
      currentRatio: middle(({ point, expected }) => point.current / expected.imp),
      irradiance: middle(({ expected }) => expected.conditions.irradiance),
      suggestion,
      why,
    };
    return { group, worth };
  });
  const best = new Map<string, ReviewGroup>();
  for (const { group } of ranked.sort(
    (a, b) => b.worth - a.worth || b.group.samples - a.group.samples || b.group.to - a.group.to,
  )) {
    const key = group.verdict === NORMAL ? NORMAL : `${group.verdict} ${group.string}`;
    if (!best.has(key)) best.set(key, group);
  }
  return [...best.values()].slice(0, MOST_GROUPS);
}
