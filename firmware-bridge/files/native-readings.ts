import type { Reading } from '../samples.ts';
import { type Field, NUMBER_FIELDS } from './column-names.ts';
import type { RowReader } from './row-reader.ts';
import type { Row } from './rows.ts';
import type { SkipLog } from './skip-log.ts';

const NEEDED: Field[] = ['time', 'string', ...NUMBER_FIELDS];

export async function* nativeReadings(reader: RowReader, log: SkipLog): AsyncGenerator<Reading> {
  for await (const rows of reader.table.rows()) {
    for (const row of rows) {
      let reading: Reading;
      try {
        reading = readingOf(reader, row);
      } catch (error) {
        log.skip(row.line, error);
        continue;
      }
      log.foundSample();
      yield reading;
    }
  }
}

function readingOf(reader: RowReader, row: Row): Reading {
  reader.checkWidth(row, NEEDED);
  return {
    kind: 'reading',
    time: reader.time(row),
    string: reader.stringOrDefault(reader.table.string(row)),
    voltage: reader.number(row, 'voltage'),
    current: reader.number(row, 'current'),
    irradiance: reader.number(row, 'irradiance'),
    moduleTemp: reader.number(row, 'module_temp'),
    ambientTemp: reader.number(row, 'ambient_temp'),
    windSpeed: reader.number(row, 'wind_speed'),
    label: reader.table.label(row),
  };
}
