import type { Zone } from 'luxon';
import type { Curve, IvPoint } from '../../samples.ts';
import { checkSweep, currentUnitOf } from '../check-sweep.ts';
import type { NumberField } from '../column-names.ts';
import { BadRow, quoted } from '../file-error.ts';
import { LocalClock } from '../local-clock.ts';
import type { ReadOptions } from '../read-options.ts';
import { instantOf, timeOrNone } from '../row-reader.ts';
import type { Sheet } from '../sheet.ts';
import { SkipLog } from '../skip-log.ts';
import { isNoValue, NAME_CELL } from '../text-cell.ts';
import { columnOf, pointColumns, stringOf, surveySweeps } from './survey-sweeps.ts';
import type { TracerFormat, Written, WrittenPoint, WrittenSweep } from './tracer-format.ts';

const READ_AS_MILLIAMPS =
  'its currents are labelled A, but only fit as mA, and are shown so. To have it judged, confirm with --current-unit mA';

/** The curves of one sheet in a tracer's format. */
export async function* readSweeps(
  format: TracerFormat,
  sheet: Sheet,
  workbook: Sheet[],
  zone: Zone,
  options: ReadOptions,
): AsyncGenerator<Curve> {
  const { dateOrder, decimal } = await surveySweeps(format, sheet, format.sweeps(sheet, workbook), options);
  const log = new SkipLog(sheet, options);
  const localClock = new LocalClock(zone);

  function pointsOf(sweep: WrittenSweep, currentUnit: string): IvPoint[] {
    const columns = pointColumns(sheet, sweep, currentUnit);
    const pointOf = (point: WrittenPoint): IvPoint[] => {
      try {
        if (point.problem) throw new BadRow(point.problem);
        const [voltage, current] = [columns[0].read(point.voltage, decimal), columns[1].read(point.current, decimal)];
        if (voltage !== null && current !== null) return [{ voltage, current }];
        throw new BadRow(`a point of sweep ${quoted(sweep.id)} has no ${voltage === null ? 'voltage' : 'current'}.`);
      } catch (error) {
        log.skip(point.line, error);
        return [];
      }
    };
    const points = sweep.points.flatMap(pointOf);
    if (points.length === 0) throw new BadRow('it has no usable point. The file may have been cut short.');
    return points;
  }

  function curveOf(sweep: WrittenSweep): Curve {
    const isCorrected = sweep.mislabelled !== undefined && !options.currentUnit;
    const points = sweep.failure ? [] : pointsOf(sweep, isCorrected ? 'mA' : currentUnitOf(sweep.currentUnit, options));
    const condition = (field: NumberField, value: Written | undefined): number | null =>
      value ? columnOf(sheet, field, value).read(value.text, decimal) : null;
    const timeText = sweep.time?.text ?? '';
    const doubt = sweep.failure ?? (isCorrected ? READ_AS_MILLIAMPS : undefined);
    return {
      kind: 'curve',
      id: NAME_CELL.read(sweep.id) ?? String(sweep.line),
      ...timeOrNone(isNoValue(timeText) ? undefined : instantOf(timeText, dateOrder, undefined, localClock, '')),
      string: stringOf(sheet, sweep, options),
      irradiance: condition('irradiance', sweep.irradiance),
      moduleTemp: condition('module_temp', sweep.moduleTemp),
      label: null,
      points,
      ...(doubt && { doubt }),
    };
  }

  function checkedCurve(sweep: WrittenSweep): Curve {
    try {
      return checkSweep(curveOf(sweep), options);
    } catch (error) {
      throw error instanceof BadRow
        ? new BadRow(`all of sweep ${quoted(sweep.id)} is skipped: ${error.message}`)
        : error;
    }
  }

  for await (const sweep of format.sweeps(sheet, workbook)) yield* log.attempt(sweep.line, [sweep], checkedCurve);
  log.finish();
}
