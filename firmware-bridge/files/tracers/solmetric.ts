// No export from a real Solmetric or Fluke PVA was found. The layout is the one that its manual and
// github.com/Max-Liggett395/cdte-iv-degradation-model describe.
import { isNoValue } from '../text-cell.ts';
import { joinDateAndTime } from '../times.ts';
import { type BlockLayout, blocksOf, hasPointTable } from './blocks.ts';
import { rowKey, type TracerFormat, valueBeside, type Written } from './tracer-format.ts';

const LAYOUT: BlockLayout = { starts: ['projectfile'], voltage: 'volts', current: 'amps' };
const SECTIONS = ['ivmeasurements', 'solsensormeasurements'];

const hasValue = (value: Written | undefined): value is Written => value !== undefined && !isNoValue(value.text);

export const SOLMETRIC: TracerFormat = {
  writesDayFirst: false,
  recognises: (sheet) => sheet.head.some((row) => SECTIONS.includes(rowKey(row))) && hasPointTable(sheet, LAYOUT),
  async *sweeps(sheet) {
    let count = 0;
    for await (const { labels, table } of blocksOf(sheet, LAYOUT)) {
      const value = (key: string): Written | undefined => [valueBeside(labels, key)].find(hasValue);
      const [date, time, isc, voc] = ['measurementdate', 'measurementtime', 'isc', 'voc'].map(value);
      const location = value('arraylocation')?.text;
      count += 1;
      yield {
        ...table,
        id: location ?? String(count),
        names: location ? [location] : [],
        time: time ? { ...time, text: joinDateAndTime(date?.text ?? '', time.text.replace(/[()]/g, '')) } : date,
        // The values "used in model" may be worked out from the curve itself, and would then hide its fault.
        irradiance: value('irradiance'),
        moduleTemp: value('temperaturethermocouple1') ?? value('temperaturethermocouple2'),
        // The table leaves out both ends of the curve.
        points: [
          ...(isc ? [{ line: isc.line, voltage: '0', current: isc.text }] : []),
          ...table.points,
          ...(voc ? [{ line: voc.line, voltage: voc.text, current: '0' }] : []),
        ],
      };
    }
  },
};
