import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { HARDWARE_FAULTS, isHardwareFault } from '../../models/classes.ts';
import { sum } from '../../models/numeric.ts';
import { readDataSet, type Tally, tally, verdictsOf } from './data-set.ts';

type Row = Record<'time' | 'string' | 'voltage' | 'window' | 'plant_label', string>;

export interface CostaScores {
  /** Rows of the faulty string that got the induced fault's name. */
  named: Record<string, Tally>;
  /** Windows in which most rows did. */
  windowsNamed: Tally;
  /** Rows of the other string, during an induced fault, that were blamed on hardware. */
  neighbourBlamed: Tally;
  /** Rows that the plant calls normal or shaded, and that were blamed on hardware. */
  otherwiseBlamed: Tally;
}

/** The plant's label does not name the string. Each induced fault lowers the voltage, so it is on the lower one. */
export async function scoreCosta(folder: string, bundle: Bundle): Promise<CostaScores> {
  const verdicts = await verdictsOf(await readDataSet(folder, 'readings.csv'), bundle);
  const byKey = new Map(verdicts.map(({ time, string, verdict }) => [`${time} ${string}`, verdict]));
  const rows = parse<Row>(readFileSync(join(folder, 'readings.csv')), { columns: true }).map((row) => ({
    ...row,
    verdict: byKey.get(`${new Date(row.time).toISOString()} ${row.string}`) as string,
  }));
  const induced = rows.filter((row) => isHardwareFault(row.plant_label));
  const voltageOf = (window: string, string: string): number =>
    sum(induced.filter((row) => row.window === window && row.string === string).map((row) => Number(row.voltage)));
  const isFaulty = ({ window, string }: Row): boolean =>
    voltageOf(window, string) < voltageOf(window, string === 's1' ? 's2' : 's1');
  const faulty = induced.filter(isFaulty);
  const namedRight = (some: typeof rows): Tally => tally(some, (row) => row.verdict === row.plant_label);
  const blamed = (some: typeof rows): Tally => tally(some, (row) => isHardwareFault(row.verdict));
  const windows = [...new Set(faulty.map((row) => row.window))].map((name) =>
    faulty.filter((row) => row.window === name),
  );
  return {
    named: Object.fromEntries(
      HARDWARE_FAULTS.map((name) => [name, namedRight(faulty.filter((row) => row.plant_label === name))]),
    ),
    windowsNamed: tally(windows.map(namedRight), ({ count, of }) => count > of / 2),
    neighbourBlamed: blamed(induced.filter((row) => !isFaulty(row))),
    otherwiseBlamed: blamed(rows.filter((row) => !isHardwareFault(row.plant_label))),
  };
}
