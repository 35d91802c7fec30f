import { Intake } from '../../agent/judging/intake.ts';
import { judgeStore } from '../../agent/judging/judge-store.ts';
import { StoredDays } from '../../agent/judging/stored-days.ts';
import { BundleShelf } from '../../agent/learning/bundle-shelf.ts';
import { lockFolder, tryLockFolder } from '../../agent/store/folder-lock.ts';
import type { SaveCounts } from '../../agent/store/sample-writer.ts';
import { Store } from '../../agent/store/store.ts';
import { utcOffsetOf } from '../../agent/upkeep/housekeeping.ts';
import { HOUR } from '../../models/time.ts';
import { counted, printable, printLines, progressReporter } from '../output.ts';
import { prepareReplay, type ReplayOptions } from '../replay-files.ts';

/** One process at a time sums up stored samples, or each would save sums that lack the other's. */
function awaitTurn(data: string): () => void {
  console.error('Waiting for another import, or for the agent to finish judging the stored days…');
  return lockFolder(data, 'import', HOUR);
}

export async function importFiles(
  files: string[],
  options: ReplayOptions & { data: string; json?: boolean },
): Promise<void> {
  const { data, json, models = new BundleShelf(data).path } = options;
  const { site, bundle, count, batches } = await prepareReplay(files, { ...options, models, needsTime: true });
  const unlock = tryLockFolder(data, 'import') ?? awaitTurn(data);
  const store = new Store(data, { create: true });
  let counts: SaveCounts;
  try {
    const days = new StoredDays(store, site);
    const intake = new Intake(days, bundle);
    for await (const { verdicts } of batches(intake, store.weather))
      if (json) await printLines(verdicts.map((verdict) => JSON.stringify(verdict)));
    intake.finish();
    counts = intake.counts;
    const report = progressReporter((progress: string) => printable(`${progress}…`));
    await judgeStore(
      days,
      { bundle: () => bundle, pause: async (progress) => report(progress) },
      Boolean(site.webhook),
    );
    while (store.history.rollUp(utcOffsetOf(site)));
  } finally {
    store.close();
    unlock();
  }
  const { added, relabelled, rejudged } = counts;
  const labels = relabelled > 0 ? `, and ${relabelled} of those got a new label` : '';
  const judged = rejudged > 0 ? ` ${counted(rejudged, 'stored sample')} judged again, with more known.` : '';
  const summary = `Stored ${counted(added, 'new sample')}; ${count - added} already stored${labels}.${judged}`;
  if (json) console.error(summary);
  else await printLines([summary]);
}
