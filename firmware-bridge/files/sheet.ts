import { headRows, type Row, readRows } from './rows.ts';
import type { Text } from './text.ts';

const DELIMITERS = [',', ';', '\t', '|'];
export const HEAD_LINES = 200;

/** Rows of text cells, from a worksheet or a text file. Every format is read from this, and so from both. */
export interface Sheet {
  /** The place to name in a message. */
  path: string;
  /** A worksheet's name. Null for a text file. */
  name: string | null;
  delimiter: string;
  /** The code page is a guess. */
  isGuessed: boolean;
  /** The filled rows at the top, from which a format is recognised. */
  head: Row[];
  /** The filled rows from `firstLine` on, in batches. Rows of `usualWidth` cells are the quickest to read. */
  rows(firstLine: number, usualWidth: number): AsyncGenerator<Row[]>;
}

/** A text file as each delimiter would split it. The right one is the one that reveals a known format. */
export function textSheets(text: Text): Promise<Sheet[]> {
  const declared = /^"?sep=([^\r\n"])/i.exec(text.head)?.slice(1) ?? [];
  return Promise.all(
    [...new Set([...declared, ...DELIMITERS])].map(async (delimiter) => ({
      path: text.path,
      name: null,
      delimiter,
      isGuessed: text.isGuessed,
      head: await headRows(text, delimiter, HEAD_LINES),
      rows: (firstLine: number, usualWidth: number) => readRows(text, delimiter, firstLine, usualWidth),
    })),
  );
}

/** Every worksheet that passes the test, or the first such way to split a text file. */
export function sheetsThat(sheets: Sheet[], test: (sheet: Sheet) => boolean): Sheet[] {
  const passed = sheets.filter(test);
  return passed[0]?.name === null ? passed.slice(0, 1) : passed;
}

export async function* eachRow(sheet: Sheet): AsyncGenerator<Row> {
  for await (const rows of sheet.rows(1, sheet.head.at(-1)?.cells.length ?? 1)) yield* rows;
}
