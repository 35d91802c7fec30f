import type { TrainingSet } from '../method.ts';
import type { Random } from '../random.ts';
import { FOLDS, type FoldedObservation } from './choose-settings.ts';
import { meetsTwin } from './likeness.ts';
import { groupBy, thin, totalWeight } from './observations.ts';

export interface SiteRow {
  features: Float32Array;
  label: string | null;
  incident: number;
  weight: number;
  fold: number;
}

/** More rows of one kind cost time, and no longer move a fit. */
const MOST_LABELLED = 1000;
const MOST_UNLABELLED = 6000;

/**
 * Gives every incident of one class the same weight, and the class the weight of its labels. An incident's rows are
 * near copies, so they are held out together; with fewer incidents than folds, runs of rows are.
 */
function byIncident(rows: SiteRow[], random: Random): SiteRow[] {
  const incidents = [...groupBy(rows, (row) => row.incident).values()];
  const places = random.permutation(incidents.length);
  return incidents.flatMap((members, index) =>
    members.map((row, position) => ({
      ...row,
      weight: rows.length / incidents.length / members.length,
      fold: incidents.length >= FOLDS ? places[index] % FOLDS : Math.floor((FOLDS * position) / members.length),
    })),
  );
}

/** Thins healthy-looking rows apart from the others, so that a flood of them does not crowd out the faults. */
function thinUnlabelled(rows: SiteRow[], most: number): SiteRow[] {
  return [...groupBy(rows, (row) => meetsTwin(row.features)).values()].flatMap((group) => thin(group, most));
}

/** A bounded number of weighted rows that stand for the whole set. */
export function siteRows({ inputs, labels, incidents }: TrainingSet, random: Random): SiteRow[] {
  const all = inputs.map((features, row): SiteRow => {
    return { features, label: labels[row], incident: incidents[row], weight: 1, fold: random.integer(0, FOLDS - 1) };
  });
  return [...groupBy(all, (row) => row.label)].flatMap(([label, rows]) =>
    label === null ? thinUnlabelled(rows, MOST_UNLABELLED) : thin(byIncident(rows, random), MOST_LABELLED),
  );
}

const MOST_UNLABELLED_IN_SEARCH = 2500;
const MOST_LABELLED_IN_SEARCH = 400;

/**
 * What the rows say of one fault. Any other label, `normal` too, is a certain negative. A class of them weighs no
 * more than the fault's own labels, or a diligently labelled class would push the boundary into the fault.
 */
export function evidenceOf(fault: string, rows: SiteRow[]): FoldedObservation[] {
  const groups = groupBy(rows, (row) => row.label);
  const ownWeight = totalWeight(groups.get(fault) ?? []);
  return [...groups].flatMap(([label, members]) => {
    const certain = label !== null && label !== fault;
    const factor = certain ? Math.min(1, ownWeight / totalWeight(members)) : 1;
    const kept =
      label === null ? thinUnlabelled(members, MOST_UNLABELLED_IN_SEARCH) : thin(members, MOST_LABELLED_IN_SEARCH);
    const target = Number(label === fault);
    return kept.map(({ features, weight, fold }) => ({
      features,
      target,
      certain,
      weight: weight * factor,
      offset: 0,
      fold,
    }));
  });
}
