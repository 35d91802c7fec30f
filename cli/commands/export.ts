import { pipeline } from 'node:stream/promises';
import { Store } from '../../agent/store/store.ts';
import { nativeCsv } from '../../firmware-bridge/files/write-native-csv.ts';

export async function exportSamples({ data, kind }: { data: string; kind: 'readings' | 'curves' }): Promise<void> {
  const store = new Store(data, { create: false });
  try {
    await pipeline(nativeCsv(kind, store[kind](), store.hasUnsetClock), process.stdout, { end: false });
  } finally {
    store.close();
  }
}
