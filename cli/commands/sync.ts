import { readSite } from '../../agent/site/read-site.ts';
import { Store } from '../../agent/store/store.ts';
import { enrol as join, sync as syncNow } from '../../agent/sync/sync.ts';
import { printable, printLines, progressReporter } from '../output.ts';

export async function enrol(url: string, code: string, { data }: { data: string }): Promise<void> {
  const { agent } = await join(data, url, code);
  await printLines([
    printable(`Enrolled as "${agent}". The agent now syncs each night, and "stringwatch sync" does so at once.`),
  ]);
}

export async function sync({ config, data }: { config: string; data: string }): Promise<void> {
  const site = readSite(config);
  const store = new Store(data, { create: true });
  try {
    const { sent, bytes, installed, notes } = await syncNow(
      data,
      store,
      site,
      progressReporter((rows) => `Sent ${rows} rows…`),
    );
    for (const note of notes) console.error(printable(note));
    const counts = Object.entries(sent).map(([stream, count]) => `${count} ${stream}`);
    await printLines([
      `Sent ${counts.join(', ')}, in ${Math.ceil(bytes / 1000)} kB.${installed ? ` Bundle ${installed} is now in use.` : ''}`,
    ]);
  } finally {
    store.close();
  }
}
