import { BundleShelf } from '../../agent/learning/bundle-shelf.ts';
import { lockFolder } from '../../agent/store/folder-lock.ts';
import { loadMonitor, saveMonitor } from '../../agent/store/monitor-state.ts';
import { Store } from '../../agent/store/store.ts';
import { utcOffsetOf } from '../../agent/upkeep/housekeeping.ts';
import { Monitor } from '../../diagnosis/monitor/monitor.ts';
import { HOUR } from '../../models/time.ts';
import { counted, printLines } from '../output.ts';
import { prepareReplay, type ReplayOptions } from '../replay-files.ts';

export async function importFiles(
  files: string[],
  options: ReplayOptions & { data: string; json?: boolean },
): Promise<void> {
  const { data, json, models = new BundleShelf(data).path } = options;
  const { site, bundle, count, batches } = await prepareReplay(files, { ...options, models, needsTime: true });
  // Two imports would each save a memory that lacks the other's samples.
  const unlock = lockFolder(data, 'import', HOUR);
  const store = new Store(data, { create: true });
  let [added, relabelled, rejudged] = [0, 0, 0];
  try {
    const monitor = loadMonitor(store, 'file', site, bundle);
    for await (const { samples, verdicts } of batches(monitor, store.weather, new Monitor(site, bundle))) {
      store.atomically(() => {
        const counts = store.writer.addImported(samples, verdicts);
        [added, relabelled, rejudged] = [
          added + counts.added,
          relabelled + counts.relabelled,
          rejudged + counts.rejudged,
        ];
        if (counts.added > 0 && samples.some(({ label }) => label !== null))
          store.settings.set('labelsImported', Date.now());
        saveMonitor(store, 'file', monitor, monitor.book.takeAll(), site);
      });
      if (json) await printLines(verdicts.map((verdict) => JSON.stringify(verdict)));
    }
    while (store.history.rollUp(utcOffsetOf(site)));
  } finally {
    store.close();
    unlock();
  }
  const labels = relabelled > 0 ? `, and ${relabelled} of those got a new label` : '';
  const judged = rejudged > 0 ? ` ${counted(rejudged, 'stored sample')} judged again, with more known.` : '';
  const summary = `Stored ${counted(added, 'new sample')}; ${count - added} already stored${labels}.${judged}`;
  if (json) console.error(summary);
  else await printLines([summary]);
}
