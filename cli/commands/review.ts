import { readSite } from '../../agent/site/read-site.ts';
import { selectSamples } from '../../agent/store/sample-rows.ts';
import { Store } from '../../agent/store/store.ts';
import { withLabels } from '../../api/labels/apply-labels.ts';
import type { ReviewGroup } from '../../api/schemas/box.ts';
import { type Judged, reviewGroups } from '../../trainer/labelling/review-groups.ts';
import { Random } from '../../trainer/random.ts';
import { printLines } from '../output.ts';

const NEWEST_ROWS = 300_000;

/** It closes the store once the last is read, so that none of the clustering holds it open. */
function* newestReadings(folder: string): Generator<Judged> {
  const store = new Store(folder, { create: false });
  const query = `${selectSamples('reading', ['verdict', 'confidence'])} WHERE sequence > (SELECT max(sequence) FROM readings) - ${NEWEST_ROWS} ORDER BY sequence`;
  try {
    const labels = store.labels.all();
    yield* withLabels(store.database.prepare<[], Judged>(query).iterate(), labels);
  } finally {
    store.close();
  }
}

/** Prints the groups of readings most worth labelling. */
export async function review({ config, data }: { config: string; data: string }): Promise<void> {
  const groups: ReviewGroup[] = reviewGroups(newestReadings(data), readSite(config), new Random(1));
  await printLines(groups.map((group) => JSON.stringify(group)));
}
