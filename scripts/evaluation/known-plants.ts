// Plants from outside the project: five simulated ones with their faults, six mishaps, and a measured one with no sensors.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { SENSOR_FAULT_VERDICT } from '../../models/classes.ts';
import type { DataSet } from './data-set.ts';
import { isCallOut, type KnownFault } from './fault-scores.ts';
import { readPacked, readRows, watchDataSet } from './plant-data.ts';

export async function* readFaultyPlants(folder: string): AsyncGenerator<DataSet & { faults: KnownFault[] }> {
  for (const name of readdirSync(folder).sort()) {
    const faults = readRows<'strings' | 'from' | 'to' | 'verdict'>(join(folder, name, 'truth.csv')).map((row) => ({
      strings: row.strings.split(' '),
      from: Date.parse(row.from),
      to: Date.parse(row.to),
      verdict: row.verdict,
    }));
    yield { ...(await readPacked(join(folder, name), 'readings.csv.gz')), faults };
  }
}

/** For each file, what is wrong with its incidents. */
export async function scoreMishaps(folder: string, bundle: Bundle): Promise<Map<string, string[]>> {
  const mistakes = new Map<string, string[]>();
  for (const row of readRows<'file' | 'from' | 'string' | 'verdicts' | 'what'>(join(folder, 'truth.csv'))) {
    const incidents = await watchDataSet(await readPacked(folder, row.file), bundle);
    const isWanted = ({ strings, verdict, opened }: Incident): boolean =>
      strings.includes(row.string) && row.verdicts.split(' ').includes(verdict) && opened >= row.from;
    const hasBadSensor = /probe|sensor/.test(row.what);
    const isForbidden = (incident: Incident): boolean =>
      isCallOut(incident) ||
      incident.verdict === 'snow' ||
      (incident.verdict === SENSOR_FAULT_VERDICT && !hasBadSensor);
    mistakes.set(row.file, [
      ...(row.string && !incidents.some(isWanted) ? [`no ${row.verdicts} on ${row.string}`] : []),
      ...incidents
        .filter((one) => !isWanted(one) && isForbidden(one))
        .map(({ verdict, strings }) => `${verdict} on ${strings}`),
    ]);
  }
  return mistakes;
}

export async function scoreTenInverters(
  folder: string,
  bundle: Bundle,
): Promise<{ strings: number; incidents: number; weakString: string[]; onHealthyInverter: number }> {
  const dataSet = await readPacked(folder, 'readings.csv.gz');
  const incidents = await watchDataSet(dataSet, bundle);
  const callOuts = incidents.filter(isCallOut);
  return {
    strings: dataSet.site.strings.size,
    incidents: incidents.length,
    weakString: callOuts.filter(({ string }) => string === 'i02-08').map(({ verdict }) => verdict),
    onHealthyInverter: callOuts.filter(({ strings }) => strings.some((id) => id.startsWith('i05-'))).length,
  };
}
