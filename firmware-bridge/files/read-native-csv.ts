import type { Zone } from 'luxon';
import type { Sample } from '../samples.ts';
import { findHeader } from './header.ts';
import { nativeCurves } from './native-curves.ts';
import { nativeReadings } from './native-readings.ts';
import type { ReadOptions } from './read-options.ts';
import { RowReader } from './row-reader.ts';
import { SkipLog } from './skip-log.ts';
import { surveyTable } from './survey.ts';
import { Table } from './table.ts';
import type { Text } from './text.ts';

export async function* readNativeCsv(text: Text, zone: Zone, options: ReadOptions): AsyncGenerator<Sample> {
  const table = new Table(text, await findHeader(text), options);
  const reader = new RowReader(table, await surveyTable(table, options), zone);
  const log = new SkipLog(text.path, options);
  yield* table.header.columns.curve ? nativeCurves(reader, log) : nativeReadings(reader, log);
  log.finish();
}
