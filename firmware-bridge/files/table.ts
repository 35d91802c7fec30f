import { type Field, NUMBER_FIELDS, type NumberField, QUANTITIES } from './column-names.ts';
import { FileError, quoted } from './file-error.ts';
import { type Header, isHeader, isUnitsRow } from './header.ts';
import { NumberColumn } from './numbers.ts';
import type { DateOrder, ReadOptions } from './read-options.ts';
import { type Row, readRows } from './rows.ts';
import { ENCODING_CURE, looksGarbled, type Text } from './text.ts';
import { isGuarded, isNoValue, LABEL_CELL, NAME_CELL } from './text-cell.ts';
import { timeUnit } from './times.ts';

/** The data rows of a native file, and what can be read from a row without knowing the others. */
export class Table {
  readonly path: string;
  readonly header: Header;
  readonly numbers = new Map<NumberField, NumberColumn>();
  /** The string of samples that name none. */
  readonly defaultString: string | undefined;
  /** What the headings of the date and time say about them. */
  readonly timeUnit: { offset?: number; order?: DateOrder };
  readonly #text: Text;
  readonly #strings: string[];
  #lastCurve: { cell: string; id: string | null } = { cell: '', id: null };

  constructor(text: Text, header: Header, options: ReadOptions) {
    const { columns } = header;
    this.path = text.path;
    this.header = header;
    this.#text = text;
    this.#strings = options.strings;
    this.timeUnit = { ...timeUnit(columns.date?.unit ?? ''), ...timeUnit(columns.time?.unit ?? '') };
    for (const field of NUMBER_FIELDS) {
      const column = columns[field];
      if (column) this.numbers.set(field, new NumberColumn(field, QUANTITIES[field], column.unit));
    }
    const onlyString = options.strings.length === 1 ? options.strings[0] : undefined;
    this.defaultString = options.string === undefined ? onlyString : this.#knownString(options.string, null);
    if (!columns.string && this.defaultString === undefined) {
      const problem = `there is no string column. Add one, or give --string with one of: ${options.strings.join(', ')}.`;
      throw new FileError('missing_string', this.path, header.line, problem);
    }
  }

  async *rows(): AsyncGenerator<Row[]> {
    const { delimiter, firstDataLine, cells } = this.header;
    for await (const rows of readRows(this.#text, delimiter, firstDataLine, cells.length)) {
      yield rows.filter((row) => !this.#repeatsHeader(row));
    }
  }

  cell(row: Row, field: Field): string {
    const column = this.header.columns[field];
    return (column && row.cells[column.index]) ?? '';
  }

  /** The time as written, joined to its date where that has a column of its own. Empty for no value. */
  timeText(row: Row): string {
    const time = this.cell(row, 'time').trim();
    if (time === '' || isNoValue(time)) return '';
    return /^\d\d?:/.test(time) ? `${this.cell(row, 'date').trim()} ${time}`.trim() : time;
  }

  /** The id in the site file of the string that the row names. */
  string(row: Row): string | null {
    const cell = this.cell(row, 'string');
    if (cell === '') return null;
    if (!isGuarded(cell) && this.#strings.includes(cell)) return cell;
    const name = NAME_CELL.read(cell);
    return name === null ? null : this.#knownString(name, row.line);
  }

  curveId(row: Row): string | null {
    const cell = this.cell(row, 'curve');
    if (cell !== this.#lastCurve.cell) this.#lastCurve = { cell, id: NAME_CELL.read(this.#legible(row, 'curve')) };
    return this.#lastCurve.id;
  }

  label(row: Row): string | null {
    const cell = this.#legible(row, 'label');
    return cell === '' ? null : LABEL_CELL.read(cell);
  }

  #legible(row: Row, field: Field): string {
    const cell = this.cell(row, field);
    if (!this.#text.isGuessed || !looksGarbled(cell)) return cell;
    const problem = `${field} ${quoted(cell)} is in an unknown code page. ${ENCODING_CURE}`;
    throw new FileError('ambiguous_encoding', this.path, row.line, problem);
  }

  #knownString(name: string, line: number | null): string {
    if (this.#strings.includes(name)) return name;
    const fold = (text: string): string => text.normalize('NFKC').toLowerCase();
    const alike = this.#strings.filter((id) => fold(id) === fold(name));
    if (alike.length === 1) return alike[0];
    const problem = `${line === null ? '--string' : 'string'} ${quoted(name)} is not in the site file. Use one of: ${this.#strings.join(', ')}.`;
    const isGarbled = line !== null && this.#text.isGuessed && looksGarbled(name);
    throw new FileError('unknown_string', this.path, line, isGarbled ? `${problem} ${ENCODING_CURE}` : problem);
  }

  /** Files joined end to end repeat their header. Under a different one, the rows would be misread. */
  #repeatsHeader(row: Row): boolean {
    const isFigure = (field: Field): boolean => /^(-?\d|$)/.test(this.cell(row, field));
    if (isFigure('voltage') && isFigure('current')) return false;
    const spelling = (cells: string[]): string => cells.map((cell) => cell.trim().toLowerCase()).join();
    const { cells, unitsRow, line } = this.header;
    if ([cells, unitsRow?.cells ?? []].some((known) => spelling(known) === spelling(row.cells))) return true;
    if (!isHeader(row) && !isUnitsRow(row, Object.values(this.header.columns))) return false;
    const problem = `these column names or units differ from those at line ${line}. Split the file here.`;
    throw new FileError('bad_header', this.path, row.line, problem);
  }
}
