import { FileError, quoted } from '../file-error.ts';
import { MAX_POINTS } from '../native-curves.ts';
import type { Row } from '../rows.ts';
import { eachRow, type Sheet } from '../sheet.ts';
import { keyOf, rowKey, unitOf, type WrittenPoint, type WrittenSweep } from './tracer-format.ts';

/** The keys that mark out a sweep which is written as labelled rows above a table of points. */
export interface BlockLayout {
  /** Of a sweep's first row. */
  starts: string[];
  /** Of the row after its points, where there is one. */
  end?: string;
  /** Of the table's headings. */
  voltage: string;
  current: string;
}

export interface Block {
  /** The rows above the table. */
  labels: Row[];
  table: Pick<WrittenSweep, 'line' | 'voltageUnit' | 'currentUnit' | 'points'>;
}

interface PointColumns {
  voltage: number;
  current: number;
  width: number;
}

const filledWidth = (cells: string[]): number => cells.findLastIndex((cell) => cell.trim() !== '') + 1;

function pointColumns(row: Row, layout: BlockLayout): PointColumns | undefined {
  if (rowKey(row) === '') return undefined;
  const keys = row.cells.map(keyOf);
  const [voltage, current] = [keys.indexOf(layout.voltage), keys.indexOf(layout.current)];
  return voltage >= 0 && current >= 0 ? { voltage, current, width: filledWidth(row.cells) } : undefined;
}

export function hasPointTable({ head }: Sheet, layout: BlockLayout): boolean {
  return head.some((row) => pointColumns(row, layout));
}

function pointOf({ line, cells }: Row, { voltage, current, width }: PointColumns, delimiter: string): WrittenPoint {
  const point = { line, voltage: cells[voltage] ?? '', current: cells[current] ?? '' };
  if (cells.length >= width && filledWidth(cells) <= width) return point;
  const cure = cells.length < width ? 'It may have been cut short.' : 'Look for a stray separator, or a decimal comma.';
  return { ...point, problem: `${quoted(cells.join(delimiter))} does not have the table's ${width} cells. ${cure}` };
}

export async function* blocksOf(sheet: Sheet, layout: BlockLayout): AsyncGenerator<Block> {
  let block: Block | undefined;
  let columns: PointColumns | undefined;
  for await (const row of eachRow(sheet)) {
    const key = rowKey(row);
    const heading = pointColumns(row, layout);
    const isStart = layout.starts.includes(key);
    if (block && (isStart || key === layout.end || (heading && columns))) {
      // Rows before the first start are a title.
      if (columns || layout.starts.includes(rowKey(block.labels[0]))) yield block;
      [block, columns] = [undefined, undefined];
    }
    if (key === layout.end) continue;
    block ??= { labels: [], table: { line: row.line, voltageUnit: '', currentUnit: '', points: [] } };
    if (heading) {
      columns = heading;
      block.table.voltageUnit = unitOf(row.cells[heading.voltage]);
      block.table.currentUnit = unitOf(row.cells[heading.current]);
    } else if (columns) block.table.points.push(pointOf(row, columns, sheet.delimiter));
    else block.labels.push(row);
    if (block.labels.length + block.table.points.length > MAX_POINTS) {
      throw new FileError('too_large', sheet.path, row.line, 'one sweep has over 100,000 rows. Export it again.');
    }
  }
  if (block) yield block;
}
