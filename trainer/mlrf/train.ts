import { ANY_FAULT, NORMAL, UNKNOWN } from '../../models/classes.ts';
import { ModelError } from '../../models/model-error.ts';
import type { Method } from '../method.ts';
import { Random } from '../random.ts';
import { exportCorrections, exportMlrf } from './export-mlrf.ts';
import { lessonsWithBase } from './keep-base.ts';
import { type Lesson, teachHead, thinLessons } from './lessons.ts';
import { meetsTwin } from './likeness.ts';
import { type Head, headChances } from './mlrf.ts';
import { totalWeight } from './observations.ts';
import { type LabelReview, reviewLabels } from './review-labels.ts';
import { callsOf, learnFromLabels, type Opinion } from './site-opinion.ts';
import { type SiteRow, siteRows } from './site-rows.ts';
import { fitScaling, type Scaling } from './terms.ts';

type Calls = (string | null)[];

/** A technician's label counts for this many of the model's own calls. */
const LABEL_WEIGHT = 5;
/** A fault that claims more than this share of the samples that meet their twin has taken health for itself. */
const MOST_CLAIMED = 0.6;

/** The faults that may not be found in samples that meet their twin. A few labels must not raise alarms on those. */
function heldOffHealth(rows: SiteRow[], calls: Calls, { faults, trusted }: LabelReview): string[] {
  const sound = rows.flatMap(({ features, weight }, row) =>
    meetsTwin(features) ? [{ weight, call: calls[row] }] : [],
  );
  const claimedBy = (fault: string): number => totalWeight(sound.filter(({ call }) => call === fault));
  return faults.filter((fault) => !trusted.has(fault) || claimedBy(fault) > MOST_CLAIMED * totalWeight(sound));
}

function lessonsOf(rows: SiteRow[], calls: Calls, heldOff: string[]): Lesson[] {
  return rows.flatMap(({ features, weight, label }, row) => {
    const call = calls[row];
    const isVague = call === null || call === UNKNOWN;
    const isOverruled = meetsTwin(features) && (isVague ? heldOff.length > 0 : heldOff.includes(call));
    if (isOverruled) return label === null ? [{ features, weight, answer: NORMAL }] : [];
    return call === null ? [] : [{ features, weight: label === null ? weight : LABEL_WEIGHT * weight, answer: call }];
  });
}

function warnOfHealthyLabels(rows: SiteRow[], heldOff: string[]): string[] {
  return heldOff.flatMap((fault) => {
    const labelled = rows.filter(({ label }) => label === fault);
    if (totalWeight(labelled.filter(({ features }) => meetsTwin(features))) < totalWeight(labelled) / 2) return [];
    return `Most samples labelled ${fault} look healthy, and those were not learnt from. Check their strings and times.`;
  });
}

async function teachHeads(names: string[], lessons: Lesson[], scaling: Scaling, onHead: () => void): Promise<Head[]> {
  const heads: Head[] = [];
  for (const name of names) {
    heads.push(await teachHead(name, lessons, scaling));
    onHead();
  }
  return heads;
}

/** Choosing a head's settings takes about as long as this many fits to lessons. */
const SEARCH_COST = 8;

/**
 * MLRf finds the site's faults among its unlabelled samples. The heads are then fitted to the samples that it is sure
 * of, twice, which moves each boundary into the gap between two classes. With a base, they are corrections to it.
 */
export const trainMlrf: Method = async (request) => {
  const { base, model, seed, onProgress } = request;
  const review = reviewLabels(request);
  const { faults, trusted, notes } = review;
  const classes = [...new Set([...(base?.classes ?? []), ANY_FAULT, ...faults])];
  const work = (faults.length + 1) * (SEARCH_COST + 1) + classes.length;
  let done = 0;
  const advance = (cost = 1): void => {
    done += cost;
    onProgress(done / work);
  };

  const random = new Random(seed);
  const rows = siteRows(request, random.fork());
  const samples = rows.map(({ features }) => features);
  let scaling = fitScaling(samples);
  const first = await learnFromLabels(rows, faults, scaling, (note) => {
    notes.push(note);
    advance(SEARCH_COST);
  });
  const calls = callsOf(rows, faults, first);
  const heldOff = heldOffHealth(rows, calls, review);
  notes.push(...warnOfHealthyLabels(rows, heldOff));

  const drafts = await teachHeads(
    [ANY_FAULT, ...faults],
    thinLessons(lessonsOf(rows, calls, heldOff)),
    scaling,
    advance,
  );
  const [anyFault, ...ofFaults] = drafts.map((head) => headChances(samples, scaling, head));
  const second: Opinion = { anyFault, faults: ofFaults };
  let lessons = thinLessons(lessonsOf(rows, callsOf(rows, faults, second), heldOff));
  if (base) {
    lessons = await lessonsWithBase(lessons, rows, trusted, { model, base }, random.fork());
    scaling = fitScaling(lessons.map(({ features }) => features));
    const unlabelled = classes.filter((name) => name !== ANY_FAULT && !faults.includes(name));
    if (unlabelled.length > 0) notes.push(`Kept from the base, for want of labels: ${unlabelled.join(', ')}.`);
  } else if (new Set(lessons.map(({ answer }) => answer === NORMAL)).size < 2) {
    const message =
      'The labelled faults cannot be told from the other samples. Check the labels, or add healthy samples.';
    throw new ModelError('bad_training_data', message);
  }

  const heads = await teachHeads(classes, lessons, scaling, advance);
  onProgress(1);
  return { onnx: base ? exportCorrections(scaling, heads, base) : exportMlrf(scaling, heads), classes, notes };
};
