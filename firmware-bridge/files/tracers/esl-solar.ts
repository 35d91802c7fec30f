// The logs of an ESL-Solar 500 load, as recorded in github.com/nicoleits/pvstand.
import type { Row } from '../rows.ts';
import { joinDateAndTime } from '../times.ts';
import { type BlockLayout, blocksOf, hasPointTable } from './blocks.ts';
import { keyOf, type TracerFormat, type Written } from './tracer-format.ts';

const LAYOUT: BlockLayout = { starts: ['date'], voltage: 'uraw', current: 'iraw' };

function valueUnder(rows: Row[], key: string): Written | undefined {
  for (const [at, { cells }] of rows.slice(0, -1).entries()) {
    const index = cells.map(keyOf).indexOf(key);
    const below = rows[at + 1];
    if (index >= 0) return { line: below.line, text: below.cells[index]?.trim() ?? '', unit: '' };
  }
  return undefined;
}

export const ESL_SOLAR: TracerFormat = {
  writesDayFirst: true,
  recognises: (sheet) => hasPointTable(sheet, LAYOUT),
  async *sweeps(sheet) {
    let count = 0;
    for await (const { labels, table } of blocksOf(sheet, LAYOUT)) {
      const [date, time, module] = ['date', 'time', 'module'].map((key) => valueUnder(labels, key));
      count += 1;
      // Its temperatures are those of the monitor cells, and not the module's.
      yield {
        ...table,
        id: module?.text || String(count),
        names: module ? [module.text] : [],
        time: time && { ...time, text: joinDateAndTime(date?.text ?? '', time.text) },
        irradiance: valueUnder(labels, 'e0pyr'),
      };
    }
  },
};
