import { Store } from '../../agent/store/store.ts';
import { counted, printLines } from '../output.ts';
import { prepareReplay, type ReplayOptions } from '../replay-files.ts';

export async function importFiles(files: string[], options: ReplayOptions & { data: string }): Promise<void> {
  const { count, run } = await prepareReplay(files, { ...options, needsTime: true });
  const store = new Store(options.data, { create: true });
  let [added, relabelled, rejudged] = [0, 0, 0];
  try {
    await run((batch, verdicts) => {
      const counts = store.save(batch, verdicts, 'file');
      added += counts.added;
      relabelled += counts.relabelled;
      rejudged += counts.rejudged ?? 0;
    }, store.weather);
  } finally {
    store.close();
  }
  const labels = relabelled > 0 ? `, and ${relabelled} of those got a new label` : '';
  const judged = rejudged > 0 ? ` ${counted(rejudged, 'stored sample')} judged again, with more known.` : '';
  await printLines([`Stored ${counted(added, 'new sample')}; ${count - added} already stored${labels}.${judged}`]);
}
