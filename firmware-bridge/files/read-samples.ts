import { Info, type Zone } from 'luxon';
import type { Sample } from '../samples.ts';
import { type Bytes, openBytes } from './bytes.ts';
import { FileError, quoted } from './file-error.ts';
import { findTables } from './find-tables.ts';
import { givenValues } from './given-values.ts';
import { headerRow, UNTIMED } from './header.ts';
import type { ReadOptions } from './read-options.ts';
import { readTable } from './read-table.ts';
import { type Sheet, sheetsThat, textSheets } from './sheet.ts';
import { decodeText, looksBinary } from './text.ts';
import { ESL_SOLAR } from './tracers/esl-solar.ts';
import { HT } from './tracers/ht.ts';
import { PROVA } from './tracers/prova.ts';
import { readSweeps } from './tracers/read-sweeps.ts';
import { SOLMETRIC } from './tracers/solmetric.ts';

export type { ReadOptions };

const TRACER_FORMATS = [PROVA, SOLMETRIC, ESL_SOLAR, HT];

const ZIP_START = '504b0304';
const OLD_OFFICE_START = 'd0cf11e0';

/** Files that are known and cannot be used, by how their text starts. */
const UNUSABLE: [RegExp, string][] = [
  [
    /^\W*ch0 \(voltage\)/i,
    "these are an IV Swinger's raw counts, which need its calibration. Give the iv_swinger2 file beside this one.",
  ],
  [
    /^\s*([\da-f]{2}\s+){20}/i,
    "this is a dump of bytes in hexadecimal, such as a tracer's raw reply. Give the file that its software exports.",
  ],
];

/** Streams the samples of a file or a pipe, in file order. Bad rows go to `onSkip`; a bad file throws a FileError. */
export async function* readSamples(path: string, options: ReadOptions): AsyncGenerator<Sample> {
  const zone = Info.normalizeZone(options.timezone);
  if (!zone.isValid) {
    const problem = `the time zone ${quoted(options.timezone)} is not known. Use a name such as Europe/Madrid.`;
    throw new FileError('bad_option', path, null, problem);
  }
  const complete = givenValues(path, zone, options);
  const bytes = await openBytes(path);
  try {
    for (const samples of readersOf(path, await sheetsOf(bytes, options), zone, options)) {
      for await (const sample of samples) yield complete(sample);
    }
  } finally {
    await bytes.close();
  }
}

async function sheetsOf(bytes: Bytes, { encoding }: ReadOptions): Promise<Sheet[]> {
  const { path } = bytes;
  const start = (await bytes.chunks().next()).value?.toString('hex', 0, 4);
  if (start === ZIP_START) return (await import('./workbook/read-workbook.ts')).workbookSheets(bytes);
  if (start === OLD_OFFICE_START) {
    const problem = 'this is an old xls workbook, or one with a password. Save it as xlsx or CSV, without a password.';
    throw new FileError('binary', path, null, problem);
  }
  const text = await decodeText(bytes, encoding);
  const problem = UNUSABLE.find(([pattern]) => pattern.test(text.head))?.[1];
  if (problem) throw new FileError('bad_header', path, 1, problem);
  const sheets = await textSheets(text);
  if (looksBinary(text) && !sheets.some((sheet) => headerRow(sheet, [], UNTIMED))) {
    throw new FileError('binary', path, null, 'this is a binary file. Unpack it, or export it as CSV or xlsx.');
  }
  return sheets;
}

/** A tracer's file also holds a table of volts and amps, so those formats are tried first. */
function readersOf(path: string, sheets: Sheet[], zone: Zone, options: ReadOptions): AsyncGenerator<Sample>[] {
  for (const format of TRACER_FORMATS) {
    const own = sheetsThat(sheets, format.recognises);
    if (own.length > 0) return own.map((sheet) => readSweeps(format, sheet, sheets, zone, options));
  }
  const found = findTables(path, sheets, options);
  const unread = sheets.filter((one) => one.name && one.head.length > 0 && !found.some(([{ sheet }]) => sheet === one));
  for (const { name } of unread) options.onNote?.(`sheet ${quoted(name ?? '')} is not read: it has no known header.`);
  return found.map((tables) => readTable(tables, zone, options));
}
