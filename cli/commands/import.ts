import { Store } from '../../agent/store/store.ts';
import { counted, printLines } from '../output.ts';
import { prepareReplay, type ReplayOptions } from '../replay-files.ts';

export async function importFiles(files: string[], options: ReplayOptions & { data: string }): Promise<void> {
  const { samples, run } = await prepareReplay(files, options);
  const store = new Store(options.data, { create: true });
  let [added, relabelled] = [0, 0];
  try {
    await run((batch, verdicts) => {
      const counts = store.save(batch, verdicts, 'file');
      added += counts.added;
      relabelled += counts.relabelled;
    });
  } finally {
    store.close();
  }
  const labels = relabelled > 0 ? `, and ${relabelled} of those got a new label` : '';
  await printLines([`Stored ${counted(added, 'new sample')}; ${samples.length - added} already stored${labels}.`]);
}
