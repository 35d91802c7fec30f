// The workbook of an HT I-V600, as recorded in github.com/nicoleits/pvstand. Its labels are in the tracer's language,
// so values are found by their units and places.
import { FileError } from '../file-error.ts';
import type { Row } from '../rows.ts';
import { eachRow, type Sheet } from '../sheet.ts';
import { parseTime } from '../times.ts';
import { findUnit, IRRADIANCE, type Quantity, TEMPERATURE } from '../units.ts';
import {
  filledCells,
  keyOf,
  rowKey,
  type TracerFormat,
  unitOf,
  type Written,
  type WrittenPoint,
  type WrittenSweep,
} from './tracer-format.ts';

type Report = Pick<WrittenSweep, 'id' | 'names' | 'time' | 'irradiance' | 'moduleTemp'> & { power: number };

/** A report gives the power to a whole watt. */
const POWER_TOLERANCE = { share: 0.01, watts: 1 };

/** Labels and values alternate along a row. */
function reportOf(rows: Row[], number: number): Report {
  const pairs = rows.flatMap((row, at) => {
    const cells = filledCells(row);
    return cells.flatMap((label, index) =>
      index % 2 === 0
        ? { label, at, index, value: { line: row.line, text: cells[index + 1] ?? '', unit: unitOf(label) } }
        : [],
    );
  });
  // The front irradiance comes before the rear's, and the module's temperature before the reference cell's.
  const first = (quantity: Quantity): Written | undefined =>
    pairs.find(({ value }) => findUnit(quantity, value.unit))?.value;
  const time = pairs.findLast(({ value }) => value.text.includes(':') && parseTime(value.text));
  const testNumber = time && pairs.find(({ at, index }) => at === time.at - 1 && index === time.index);
  return {
    id: testNumber?.value.text || String(number),
    names: pairs.filter(({ label }) => /^mar[ck]\w*\d$/.test(keyOf(label))).map(({ value }) => value.text),
    time: time?.value,
    irradiance: first(IRRADIANCE),
    moduleTemp: first(TEMPERATURE),
    power: Number(pairs.find(({ label }) => keyOf(label) === 'pmaxopc')?.value.text.replace(',', '.')),
  };
}

/** From the most detailed of the sheets of reports. Each report ends with its row of powers. */
async function reportsOf(workbook: Sheet[]): Promise<Report[] | undefined> {
  const isLastRow = (row: Row): boolean => rowKey(row) === 'pmaxnominal';
  const detail = ({ head }: Sheet): number => head.findIndex(isLastRow);
  const [sheet] = workbook.filter((one) => detail(one) >= 0).sort((a, b) => detail(b) - detail(a));
  if (!sheet) return undefined;
  const reports: Report[] = [];
  const rows: Row[] = [];
  for await (const row of eachRow(sheet)) {
    rows.push(row);
    if (isLastRow(row)) reports.push(reportOf(rows.splice(0), reports.length + 1));
  }
  return reports;
}

/** A report may give the power of the whole string, or of one of its modules. */
function agrees({ power }: Report, points: WrittenPoint[]): boolean {
  const value = (text: string): number => Number(text.replace(',', '.')) || 0;
  const peak = points.reduce((most, point) => Math.max(most, value(point.voltage) * value(point.current)), 0);
  const perModule = peak / Math.max(1, Math.round(peak / power));
  return !(Math.abs(perModule - power) > POWER_TOLERANCE.share * power + POWER_TOLERANCE.watts);
}

export const HT: TracerFormat = {
  writesDayFirst: true,
  recognises: ({ head }) => head.some((row) => rowKey(row) === 'vopc'),
  async *sweeps(sheet, workbook) {
    const reports = await reportsOf(workbook);
    // Only their order ties the points to the reports.
    const mismatch = (line: number | null): FileError =>
      new FileError('bad_header', sheet.path, line, 'the points do not match the reports. Export the workbook again.');
    let voltages: string[] | undefined;
    let count = 0;
    for await (const row of eachRow(sheet)) {
      const { line } = row;
      if (rowKey(row) === 'vopc') voltages = filledCells(row).slice(1);
      if (rowKey(row) !== 'iopc') continue;
      const currents = filledCells(row).slice(1);
      if (!voltages)
        throw new FileError('bad_header', sheet.path, line, 'no VOpc row comes before this IOpc row. Export it again.');
      const points = voltages
        .map((voltage, index) => ({ line, voltage, current: currents[index] ?? '' }))
        .filter(({ voltage, current }) => voltage !== '' || current !== '');
      const report = reports?.[count];
      if (reports && !(report && agrees(report, points))) throw mismatch(line);
      [voltages, count] = [undefined, count + 1];
      yield { id: String(count), names: [], ...report, line, voltageUnit: '', currentUnit: '', points };
    }
    if (voltages)
      throw new FileError('bad_header', sheet.path, null, 'the last VOpc row has no IOpc row. Export it again.');
    if (reports && count < reports.length) throw mismatch(null);
  },
};
