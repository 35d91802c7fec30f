import type { Row } from '../rows.ts';
import type { Sheet } from '../sheet.ts';

/** A value as it stands in the file. */
export interface Written {
  line: number;
  text: string;
  /** Empty where its label gives none. */
  unit: string;
}

export interface WrittenPoint {
  line: number;
  voltage: string;
  current: string;
  /** Why its row cannot be used. */
  problem?: string;
}

/** A sweep whose cells have been found, and not yet read: what they mean may take the whole file to settle. */
export interface WrittenSweep {
  line: number;
  id: string;
  /** What the operator called it. A name that is a string's id puts the curve on that string. */
  names: string[];
  time?: Written;
  irradiance?: Written;
  moduleTemp?: Written;
  voltageUnit: string;
  currentUnit: string;
  points: WrittenPoint[];
  /** Why the tracer's own record shows that the sweep failed, as a clause. */
  failure?: string;
  /** Set where the program that wrote it is known to label milliamps as amps, with whether this sweep proves it. */
  mislabelled?: 'perhaps' | 'surely';
}

export interface TracerFormat {
  recognises(sheet: Sheet): boolean;
  /** `workbook` has all the sheets of the file. */
  sweeps(sheet: Sheet, workbook: Sheet[]): AsyncGenerator<WrittenSweep>;
  /** It writes 04-11-2025 for 4 November. */
  writesDayFirst: boolean;
}

const MAX_LABEL_LENGTH = 100;

/** A label's letters and digits, without its unit: "Date & Time " is "datetime", and "Vopen (V)" is "vopen". */
export function keyOf(label: string): string {
  return label
    .slice(0, MAX_LABEL_LENGTH)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[([].*/s, '')
    .replace(/[^a-z\d]/g, '');
}

export function unitOf(label: string): string {
  return /[([](.*)[)\]]/.exec(label.slice(0, MAX_LABEL_LENGTH).normalize('NFKC'))?.[1] ?? '';
}

/** A row's cells from its first filled one on, trimmed. */
export function filledCells({ cells }: Row): string[] {
  const trimmed = cells.map((cell) => cell.trim());
  return trimmed.slice(trimmed.findIndex((cell) => cell !== ''));
}

/** The key of a row's first filled cell. Empty for a row of numbers. */
export function rowKey({ cells }: Row): string {
  const first = cells.find((cell) => cell.trim() !== '') ?? '';
  return /^-?\d/.test(first) ? '' : keyOf(first);
}

/** The value beside the first label that has one of these keys. */
export function valueBeside(rows: Row[], ...keys: string[]): Written | undefined {
  const row = rows.find((one) => keys.includes(rowKey(one)));
  if (!row) return undefined;
  const [label, text = ''] = filledCells(row);
  return { line: row.line, text, unit: unitOf(label) };
}
