import { ANY_FAULT, NORMAL, UNKNOWN } from '../../models/classes.ts';
import { indexOfLargest, sum } from '../../models/numeric.ts';
import { type ChosenHead, chooseHead, FOLDS, PLAIN_MLR } from './choose-settings.ts';
import { fitScarceLabels } from './fisher-scoring.ts';
import { fitMlrf, headChances } from './mlrf.ts';
import { totalWeight } from './observations.ts';
import { evidenceOf, type SiteRow } from './site-rows.ts';
import type { Scaling } from './terms.ts';

/** What heads trained on the site alone make of each of its rows. */
export interface Opinion {
  anyFault: Float64Array;
  /** In the order of the site's faults. */
  faults: Float64Array[];
}

/** With fewer labels than this, a fold would hold out one at most. */
const LEAST_TO_CHOOSE = 2 * FOLDS;

async function learnHead(
  name: string,
  rows: SiteRow[],
  scaling: Scaling,
): Promise<Omit<ChosenHead, 'heldOutLikelihood'>> {
  const evidence = evidenceOf(name, rows);
  if (evidence.filter(({ target }) => target === 1).length >= LEAST_TO_CHOOSE) return chooseHead(evidence, scaling);
  return { head: await fitMlrf(evidence, scaling, PLAIN_MLR, fitScarceLabels), settings: PLAIN_MLR };
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))} %`;

function describe(name: string, { head, settings }: Omit<ChosenHead, 'heldOutLikelihood'>): string {
  const { enhancedShare, degree, penalty, varianceKept } = settings;
  const pca = varianceKept === undefined ? 'no PCA' : `PCA to ${percent(varianceKept)}`;
  const chosen = `k = ${enhancedShare}, p = ${degree}, penalty ${penalty}, ${pca}`;
  return `${name}: ${chosen}; about ${percent(head.labelShare)} of its samples carry a label.`;
}

/**
 * The rows with all `faults` under one label. MLR assumes that every positive is as likely to be labelled, so a fault
 * that is labelled less often than the others weighs more.
 */
function pooled(rows: SiteRow[], faults: string[], labelShares: number[]): SiteRow[] {
  const labelled = faults.map((fault) => totalWeight(rows.filter(({ label }) => label === fault)));
  const commonShare = sum(labelled) / sum(labelled.map((weight, index) => weight / labelShares[index]));
  return rows.flatMap((row) => {
    if (row.label === null || row.label === NORMAL) return [row];
    const share = labelShares[faults.indexOf(row.label)];
    return share ? [{ ...row, label: ANY_FAULT, weight: (row.weight * commonShare) / share }] : [];
  });
}

/** An MLRf head for each fault, and one for them all, which has the most labels to find the edge of health with. */
export async function learnFromLabels(
  rows: SiteRow[],
  faults: string[],
  scaling: Scaling,
  onHead: (note: string) => void,
): Promise<Opinion> {
  const samples = rows.map(({ features }) => features);
  const [chances, labelShares]: [Float64Array[], number[]] = [[], []];
  const learn = async (name: string, from: SiteRow[]): Promise<Float64Array> => {
    const learnt = await learnHead(name, from, scaling);
    labelShares.push(learnt.head.labelShare);
    onHead(describe(name, learnt));
    return headChances(samples, scaling, learnt.head);
  };
  for (const fault of faults) chances.push(await learn(fault, rows));
  const ofAll = faults.length > 1 ? await learn(ANY_FAULT, pooled(rows, faults, labelShares)) : null;
  // Each head has holes where chance left no label, and seldom the same ones.
  const anyFault = Float64Array.from(rows, (_, row) =>
    Math.max(ofAll?.[row] ?? 0, sum(chances.map((ofFault) => ofFault[row]))),
  );
  return { anyFault, faults: chances };
}

/** Between these chances of a fault, a row teaches nothing. */
const [SURELY_NOT, SURELY] = [0.15, 0.6];

/** For each row its label, or else the opinion's call: `normal`, a fault, `unknown` for a fault of no clear kind, or null. */
export function callsOf(rows: SiteRow[], faults: string[], opinion: Opinion): (string | null)[] {
  return rows.map(({ label }, row) => {
    if (label !== null) return label;
    if (opinion.anyFault[row] < SURELY) return opinion.anyFault[row] < SURELY_NOT ? NORMAL : null;
    const chances = opinion.faults.map((ofFault) => ofFault[row]);
    const likeliest = indexOfLargest(chances);
    return chances[likeliest] > 0.5 ? faults[likeliest] : UNKNOWN;
  });
}
