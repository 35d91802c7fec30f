import { type Field, type Heading, isNumberField, isUnitOf, QUANTITIES, readHeading } from './column-names.ts';
import { FileError, quoted } from './file-error.ts';
import { headRows, type Row } from './rows.ts';
import { ENCODING_CURE, looksBinary, type Text } from './text.ts';
import { isNoValue } from './text-cell.ts';
import { timeUnit } from './times.ts';
import { findUnit } from './units.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_HEADER_LINE = 200;
const REQUIRED: Field[] = ['time', 'voltage', 'current'];

export interface Column extends Heading {
  index: number;
}

/** Where a file's native table is, and what its columns hold. */
export interface Header extends Row {
  delimiter: string;
  columns: Partial<Record<Field, Column>>;
  unitsRow: Row | undefined;
  firstDataLine: number;
}

/** Finds the row of column names, under any title. The right delimiter is the one that reveals it. */
export async function findHeader(text: Text): Promise<Header> {
  const declared = /^"?sep=([^\r\n"])/i.exec(text.head)?.slice(1) ?? [];
  let nearest: Row | undefined;
  for (const delimiter of [...declared, ...DELIMITERS]) {
    const rows = await headRows(text, delimiter, MAX_HEADER_LINE);
    const at = rows.findIndex(isHeader);
    if (at >= 0) return describe(text, delimiter, rows, at);
    for (const row of rows) {
      if (missingFrom(row).length < (nearest ? missingFrom(nearest) : REQUIRED).length) nearest = row;
    }
  }
  if (looksBinary(text)) {
    const problem = 'this is a binary file, not CSV text. Unpack it or, if it is a workbook, save it as CSV.';
    throw new FileError('binary', text.path, null, problem);
  }
  const problem = nearest
    ? `no column is named ${missingFrom(nearest).join(' or ')}; the row has ${nearest.cells.slice(0, 20).map(quoted).join(', ')}.`
    : `no row of column names was found; the file starts with ${quoted(text.head.trim())}.`;
  const cure =
    'Name the columns time,string,voltage,current,irradiance,module_temp, and for I-V curves add one named curve.';
  throw new FileError('bad_header', text.path, nearest?.line ?? 1, `${problem} ${cure}`);
}

export function isHeader(row: Row): boolean {
  return missingFrom(row).length === 0;
}

export function isUnitsRow({ cells }: Row, columns: Column[]): boolean {
  const numeric = columns.filter(({ field }) => isNumberField(field));
  return (
    numeric.some(({ field, index }) => isUnitOf(field, cells[index] ?? '')) &&
    !numeric.some(({ index }) => /^\W*\d/.test(cells[index] ?? ''))
  );
}

function missingFrom(row: Row): Field[] {
  const fields = columnsOf(row).map(({ field }) => field);
  return REQUIRED.filter((field) => !fields.includes(field));
}

function columnsOf({ cells }: Row): Column[] {
  const columns = cells.flatMap((cell, index) => {
    const heading = readHeading(cell);
    return heading ? [{ ...heading, index }] : [];
  });
  if (columns.some(({ field }) => field === 'time')) return columns;
  return columns.map((column) => (column.field === 'date' ? { ...column, field: 'time' } : column));
}

function describe(text: Text, delimiter: string, rows: Row[], at: number): Header {
  const row = rows[at];
  const columns = chooseColumns(text, row);
  const unitsRow = [rows[at + 1], rows[at - 1]].find((other) => other && isUnitsRow(other, columns));
  return {
    ...row,
    delimiter,
    columns: Object.fromEntries(columns.map((column) => [column.field, withUnit(text, column, row, unitsRow)])),
    unitsRow,
    firstDataLine: Math.max(row.line, unitsRow?.line ?? 0) + 1,
  };
}

/** One column for each field: a known unit beats an unknown one, and a native name beats a synonym. */
function chooseColumns(text: Text, row: Row): Column[] {
  const rank = ({ field, unit, isNative }: Column): number =>
    (unit === '' || isUnitOf(field, unit) ? 2 : 0) + Number(isNative);
  const all = columnsOf(row);
  const best = all.filter((one) => !all.some((other) => other.field === one.field && rank(other) > rank(one)));
  for (const column of best) {
    const rival = best.find((other) => other.field === column.field && other !== column);
    if (!rival) continue;
    const [first, second] = [column, rival].map(({ index }) => `${index + 1} (${quoted(row.cells[index])})`);
    const problem = `columns ${first} and ${second} both give ${column.field}. Rename or remove one.`;
    throw new FileError('bad_header', text.path, row.line, problem);
  }
  return best;
}

function withUnit(text: Text, column: Column, header: Row, unitsRow: Row | undefined): Column {
  const { field, index } = column;
  if (field === 'string' || field === 'curve' || field === 'label') return column;
  const meaning = (unit: string): string | undefined =>
    JSON.stringify(isNumberField(field) ? findUnit(QUANTITIES[field], unit)?.symbol : timeUnit(unit));
  const stated = [column.unit, unitsRow?.cells[index] ?? ''].filter((unit) => !isNoValue(unit.trim()));
  const name = quoted(header.cells[index]);
  const unknown = stated.find((unit) => meaning(unit) === undefined);
  if (unknown !== undefined) {
    const known = isNumberField(field)
      ? QUANTITIES[field].units.map(({ symbol }) => symbol)
      : ['UTC', 'UTC+2', 'local'];
    const problem = `the unit ${quoted(unknown)} of column ${name} is not known. Use one of ${known.join(', ')}.`;
    const line = unitsRow && unknown !== column.unit ? unitsRow.line : header.line;
    throw new FileError('unknown_unit', text.path, line, text.isGuessed ? `${problem} ${ENCODING_CURE}` : problem);
  }
  if (isNumberField(field) && new Set(stated.map(meaning)).size > 1) {
    const problem = `column ${name} has ${quoted(stated[1])} in the row of units. Remove the wrong unit.`;
    throw new FileError('unknown_unit', text.path, header.line, problem);
  }
  return { ...column, unit: stated[0] ?? '' };
}
