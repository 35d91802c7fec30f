import { zipSync } from 'fflate';
import readExcelFile from 'read-excel-file/universal';
import type { Bytes } from '../bytes.ts';
import { FileError, quoted } from '../file-error.ts';
import { TWO_WAYS } from '../numbers.ts';
import type { Row } from '../rows.ts';
import { HEAD_LINES, type Sheet } from '../sheet.ts';
import { tooLarge, unpackXml } from './unpack.ts';

const MAX_CELLS = 20_000_000;
/** Even an empty row takes the memory of this many cells. */
const LEAST_ROW_WIDTH = 8;
const ADDRESS = /<(?:\w+:)?(?:c|row)\s(?:[^<>]{0,200}\s)?r\s*=\s*["']([A-Z]*)([^"'<>]*)/g;
const ROWS_PER_BATCH = 2000;

/** The worksheets of an xlsx file, with each cell as the text that a CSV file would hold. */
export async function workbookSheets(bytes: Bytes): Promise<Sheet[]> {
  const { path } = bytes;
  try {
    const parts = await unpackXml(bytes);
    if (!parts.has('xl/workbook.xml')) {
      const problem = 'this is a zip archive, and no xlsx workbook. Unpack it, or save it as xlsx or CSV.';
      throw new FileError('binary', path, null, problem);
    }
    const worksheets = await readExcelFile(repacked(path, parts));
    return worksheets.map(({ sheet, data }) =>
      sheetOf(worksheets.length > 1 ? `${path}, sheet ${quoted(sheet)}` : path, sheet, data),
    );
  } catch (error) {
    if (error instanceof FileError) throw error;
    const cause = quoted((error as Error).message);
    throw new FileError('binary', path, null, `the workbook is damaged or cut short (${cause}). Save it again.`);
  }
}

/** The library is given only parts that have been checked: it sets no limit, and fills a sheet out to its last cell. */
function repacked(path: string, parts: Map<string, Buffer>): ArrayBuffer {
  let cells = 0;
  const checked = [...parts].map(([name, content]): [string, Buffer] => {
    const xml = content.toString('latin1');
    if (xml.includes('sheetData')) cells += areaOf(xml);
    if (!(cells <= MAX_CELLS)) throw tooLarge(path, 'spans over 20 million cells, counting the empty ones');
    // The library would read ISO date cells in this machine's time zone. As text, they are read in the site's.
    return [name, xml.includes(' t="d"') ? Buffer.from(xml.replaceAll(' t="d"', ' t="str"'), 'latin1') : content];
  });
  return zipSync(Object.fromEntries(checked), { level: 0 }).buffer as ArrayBuffer;
}

function areaOf(xml: string): number {
  let [rows, columns] = [0, LEAST_ROW_WIDTH];
  for (const [, letters, digits] of xml.matchAll(ADDRESS)) {
    let column = 0;
    for (const letter of letters) column = 26 * column + Number.parseInt(letter, 36) - 9;
    columns = Math.max(columns, column);
    rows = Math.max(rows, Number(digits));
  }
  return rows * columns;
}

function sheetOf(path: string, name: string, data: unknown[][]): Sheet {
  const all = data.flatMap((values, index): Row[] =>
    values.every((value) => value === null) ? [] : [{ line: index + 1, cells: values.map(cellText) }],
  );
  return {
    path,
    name,
    delimiter: ',',
    isGuessed: false,
    head: all.slice(0, HEAD_LINES),
    async *rows(firstLine) {
      for (let start = 0; start < all.length; start += ROWS_PER_BATCH) {
        yield all.slice(start, start + ROWS_PER_BATCH).filter(({ line }) => line >= firstLine);
      }
    },
  };
}

function cellText(value: unknown): string {
  if (value instanceof Date) return dateText(value.getTime());
  const text = String(value ?? '');
  // A fourth decimal shows that the point of a number cell separates no thousands.
  return typeof value === 'number' && TWO_WAYS.test(text) ? `${text}0` : text;
}

/** A workbook's times have no zone. A time of day alone falls on its first day, in 1899 or 1904. */
function dateText(clock: number): string {
  // Days are stored as fractions, so a whole second may come out a millisecond short.
  const date = new Date((clock + 1) % 1000 === 0 ? clock + 1 : clock);
  if (Number.isNaN(date.getTime())) return '#VALUE!';
  return date.toISOString().slice(date.getUTCFullYear() <= 1904 ? 11 : 0, -1);
}
