import { isUnitOf, type NumberField, QUANTITIES } from '../column-names.ts';
import { DateOrderSurvey } from '../date-order.ts';
import { DecimalMarkSurvey } from '../decimal-mark.ts';
import { FileError, quoted } from '../file-error.ts';
import { unknownUnit } from '../header.ts';
import { NumberColumn } from '../numbers.ts';
import type { DateOrder, DecimalMark, ReadOptions } from '../read-options.ts';
import type { Sheet } from '../sheet.ts';
import { defaultString, findString } from '../string-ids.ts';
import { parseTime } from '../times.ts';
import type { TracerFormat, Written, WrittenSweep } from './tracer-format.ts';

/** A spreadsheet that saves such a date again writes its own order, with other separators. */
const AS_TRACER_WROTE = /^\d\d-\d\d-\d{4}/;

interface SweepSurvey {
  dateOrder: DateOrder;
  decimal: DecimalMark;
}

export function columnOf(sheet: Sheet, field: NumberField, { unit, line }: Omit<Written, 'text'>): NumberColumn {
  if (unit !== '' && !isUnitOf(field, unit)) throw unknownUnit(sheet, line, field, unit, `the ${field}`);
  return new NumberColumn(field, QUANTITIES[field], unit);
}

export function pointColumns(sheet: Sheet, { line, voltageUnit }: WrittenSweep, currentUnit: string): NumberColumn[] {
  return [
    columnOf(sheet, 'voltage', { line, unit: voltageUnit }),
    columnOf(sheet, 'current', { line, unit: currentUnit }),
  ];
}

export function stringOf({ path }: Sheet, { names, line, id }: WrittenSweep, options: ReadOptions): string {
  const given = defaultString(path, options);
  const string = names.map((name) => findString(name, options.strings)).find((found) => found) ?? given;
  if (string !== undefined) return string;
  const problem = `sweep ${quoted(id)} names no string. Give --string with one of: ${options.strings.join(', ')}.`;
  throw new FileError('missing_string', path, line, problem);
}

/** The first pass. It refuses a file that is in doubt before any curve has been used. */
export async function surveySweeps(
  format: TracerFormat,
  sheet: Sheet,
  sweeps: AsyncGenerator<WrittenSweep>,
  options: ReadOptions,
): Promise<SweepSurvey> {
  const [dates, marks] = [new DateOrderSurvey(), new DecimalMarkSurvey()];
  const mislabelled: { perhaps?: number; surely?: number } = {};
  for await (const sweep of sweeps) {
    const [voltage, current] = pointColumns(sheet, sweep, sweep.currentUnit);
    for (const point of sweep.points) {
      marks.add(voltage, point.voltage, point.line);
      marks.add(current, point.current, point.line);
    }
    if (sweep.points.length > 0) stringOf(sheet, sweep, options);
    const time = sweep.time && parseTime(sweep.time.text);
    if (sweep.time && time) dates.add(time, sweep.time.text, sweep.time.line);
    if (sweep.mislabelled) mislabelled[sweep.mislabelled] ??= sweep.line;
  }
  if (mislabelled.perhaps && !mislabelled.surely && !options.currentUnit) {
    const problem =
      'the program that wrote this file may label milliamps as amps. Give --current-unit mA or --current-unit A.';
    throw new FileError('ambiguous_unit', sheet.path, mislabelled.perhaps, problem);
  }
  const dateOrder = dates.settle(sheet.path, options.dateOrder, format.writesDayFirst ? AS_TRACER_WROTE : undefined);
  if (dates.customary) {
    options.onNote?.(
      `${quoted(dates.customary)} is read day first, as this tracer writes. If not, give --date-order mdy.`,
    );
  }
  return { dateOrder, decimal: options.decimal ?? marks.settle(sheet.path, sheet.delimiter) };
}
