import { Info } from 'luxon';
import type { Sample } from '../samples.ts';
import { openBytes } from './bytes.ts';
import { FileError, quoted } from './file-error.ts';
import { readNativeCsv } from './read-native-csv.ts';
import type { ReadOptions } from './read-options.ts';
import { decodeText } from './text.ts';

export type { ReadOptions };

/** Streams the samples of a file or a pipe, in file order. Bad rows go to `onSkip`; a bad file throws a FileError. */
export async function* readSamples(path: string, options: ReadOptions): AsyncGenerator<Sample> {
  const zone = Info.normalizeZone(options.timezone);
  if (!zone.isValid) {
    const problem = `the time zone ${quoted(options.timezone)} is not known. Use a name such as Europe/Madrid.`;
    throw new FileError('bad_option', path, null, problem);
  }
  const bytes = await openBytes(path);
  try {
    yield* readNativeCsv(await decodeText(bytes, options.encoding), zone, options);
  } finally {
    await bytes.close();
  }
}
