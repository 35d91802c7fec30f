import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { fromBufferPromise } from 'yauzl';
import type { Bytes } from '../bytes.ts';
import { FileError } from '../file-error.ts';

const MAX_BYTES = 256 * 1024 ** 2;
const MAX_PARTS = 10_000;

export function tooLarge(path: string, excess: string): FileError {
  return new FileError('too_large', path, null, `the workbook ${excess}. Save its data as CSV, or split it.`);
}

/** The XML parts of a zip archive, by name. yauzl stops a part that outgrows the size that it declares. */
export async function unpackXml({ path, size, chunks }: Bytes): Promise<Map<string, Buffer>> {
  if (size > MAX_BYTES) throw tooLarge(path, 'is larger than 256 MiB');
  const archive = await fromBufferPromise(await buffer(chunks()));
  if (archive.entryCount > MAX_PARTS) throw tooLarge(path, 'has over 10,000 parts');
  const parts = new Map<string, Buffer>();
  let unpackedSize = 0;
  for await (const entry of archive.eachEntry()) {
    if (!/\.(xml|rels)$/.test(entry.fileName)) continue;
    unpackedSize += entry.uncompressedSize;
    if (unpackedSize > MAX_BYTES) throw tooLarge(path, 'unpacks to over 256 MiB');
    const content = await buffer(await archive.openReadStreamPromise(entry));
    if (crc32(content) !== entry.crc32) throw new Error(`${entry.fileName} fails its checksum`);
    parts.set(entry.fileName, content);
  }
  return parts;
}
