import { join } from 'node:path';
import { readInTimeOrder, replay } from '../../agent/replay.ts';
import { readSite } from '../../agent/site/read-site.ts';
import type { Site } from '../../agent/site/site.ts';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import { Monitor } from '../../diagnosis/monitor.ts';
import type { Verdict } from '../../diagnosis/verdict.ts';
import type { Sample } from '../../firmware-bridge/samples.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import type { Plant } from '../../models/plant-description.ts';

export interface DataSet {
  site: Site;
  samples: Sample[];
}

/** A folder that holds a site.yaml and a native CSV file. */
export async function readDataSet(folder: string, file: string): Promise<DataSet> {
  const site = readSite(join(folder, 'site.yaml'));
  const onSkip = (path: string, { line, message }: { line: number; message: string }): never => {
    throw new Error(`A score would miss ${path}, line ${line}: ${message}`);
  };
  return { site, samples: await readInTimeOrder([join(folder, file)], site, { onSkip }) };
}

/** Replays samples as `diagnose` does, hands each verdict on, and gives the incidents in the order that they opened. */
export async function incidentsOf(
  site: Plant,
  samples: Iterable<Sample>,
  bundle: Bundle,
  onVerdict?: (verdict: Verdict) => void,
): Promise<Incident[]> {
  const monitor = new Monitor(site, bundle);
  for await (const { verdicts } of replay(samples, monitor))
    if (onVerdict) for (const verdict of verdicts) onVerdict(verdict);
  return monitor.finish();
}

export async function verdictsOf({ site, samples }: DataSet, bundle: Bundle): Promise<Verdict[]> {
  const all: Verdict[] = [];
  await incidentsOf(site, samples, bundle, (verdict) => all.push(verdict));
  return all;
}

export interface Tally {
  count: number;
  of: number;
}

export function tally<T>(items: T[], counts: (item: T) => boolean): Tally {
  return { count: items.filter(counts).length, of: items.length };
}
