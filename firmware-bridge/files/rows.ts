import { Parser } from 'csv-parse';
import { FileError } from './file-error.ts';
import type { Text } from './text.ts';

const MAX_ROW_LENGTH = 1024 ** 2;

export interface Row {
  /** The line on which the row starts, from 1. */
  line: number;
  cells: string[];
}

/** Collects rows in an array: handing them over one promise at a time costs more than parsing them. */
class RowParser extends Parser {
  rows: Row[] = [];
  nextLine: number;
  /** Only a quoted cell can span lines. */
  #hasQuotes = false;

  constructor(delimiter: string, firstLine: number) {
    super({
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      ltrim: true,
      relax_column_count: true,
      relax_quotes: true,
    });
    this.nextLine = firstLine;
    // Errors reach the callbacks of write() and end().
    this.on('error', () => {});
  }

  override push(cells: string[] | null): boolean {
    if (cells === null) return super.push(null);
    if (cells.some((cell) => cell.trim() !== '')) this.rows.push({ line: this.nextLine, cells });
    this.nextLine += 1;
    if (this.#hasQuotes) this.nextLine += cells.join().match(/\r\n|\n|\r/g)?.length ?? 0;
    return true;
  }

  /** Parses more text, or with null the rest. */
  feed(text: string | null): Promise<unknown> {
    this.#hasQuotes ||= text?.includes('"') ?? false;
    return new Promise((resolve) => (text === null ? this.end(resolve) : this.write(text, resolve)));
  }
}

/** The filled rows at the top of a file, as far as they parse with this delimiter. */
export async function headRows(text: Text, delimiter: string, count: number): Promise<Row[]> {
  const parser = new RowParser(delimiter, 1);
  await parser.feed(text.head.split(/(?<=\n|\r(?!\n))/, count).join(''));
  await parser.feed(null);
  return parser.rows;
}

/** The filled rows from `firstLine` on, in batches. Rows of `usualWidth` cells are the quickest to read. */
export async function* readRows(
  text: Text,
  delimiter: string,
  firstLine: number,
  usualWidth: number,
): AsyncGenerator<Row[]> {
  const parser = new RowParser(delimiter, 0);
  // Counted here, because csv-parse's own limit leaves out the separators.
  let unfinishedLength = 0;

  async function parse(chunk: string | null): Promise<Row[]> {
    const line = parser.nextLine;
    const error = await parser.feed(chunk);
    unfinishedLength = parser.nextLine === line ? unfinishedLength + (chunk?.length ?? 0) : 0;
    if (unfinishedLength > MAX_ROW_LENGTH) {
      throw new FileError('too_large', text.path, parser.nextLine, 'the row is over 1 MiB. Look for a stray quote.');
    }
    if (error) throw new FileError('bad_quote', text.path, parser.nextLine, 'a quote is never closed. Remove it.');
    return parser.rows.splice(0).filter((row) => row.line >= firstLine);
  }

  // csv-parse builds an Error for each row that is not as wide as the first, so a title must not come first.
  await parse(`${delimiter.repeat(usualWidth - 1)}\n`);
  for await (const chunk of text.chunks()) yield await parse(chunk);
  yield await parse(null);
}
