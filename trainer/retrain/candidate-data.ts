// Turns a site's samples into those that a candidate learns from, and those that it is checked on.

import { IRRADIANCE_LIMITS } from '../../diagnosis/gate/gate.ts';
import type { Sample } from '../../diagnosis/observation.ts';
import { assess } from '../../diagnosis/verdicts/assess.ts';
import { NORMAL } from '../../models/classes.ts';
import type { Plant } from '../../models/plant-description.ts';
import { twinOf } from '../../models/plant-description.ts';
import { Reservoir } from '../meca/reservoir.ts';
import type { Random } from '../random.ts';
import { type HoldOut, holdOutSomehow } from '../train/held-out.ts';
import type { SampleSource } from '../train/sample-source.ts';
import { labelCounts } from '../train/sample-table.ts';

/** They bound the memory, whatever the size of the store. */
const MOST_KEPT = { ofLabel: 2000, reading: 20_000, curve: 3000 };

export interface CandidateData {
  training: Sample[];
  heldOut: Sample[];
  how: HoldOut;
  /** Labelled healthy, or unlabelled and as the twin expects. None of them is trained on. */
  healthy: Sample[];
  notes: string[];
}

/** Null for a sample that the models are not asked about. */
function matchesTwin(sample: Sample, site: Plant): boolean | null {
  const { measured, expected, ruling, basis } = assess({ sample }, twinOf(site, sample.string));
  if (!expected || basis !== 'sensors' || (ruling && ruling.verdict !== 'open_circuit')) return null;
  if (measured.vmp === null || measured.imp === null) return null;
  return Math.abs(measured.vmp / expected.vmp - 0.99) < 0.04 && Math.abs(measured.imp / expected.imp - 1) < 0.06;
}

async function drawFrom(source: SampleSource, random: Random): Promise<Sample[]> {
  const reservoirs = new Map<string, Reservoir<Sample>>();
  for await (const sample of source.samples()) {
    if ((sample.irradiance ?? 0) < IRRADIANCE_LIMITS.judged) continue;
    const key = `${sample.kind} ${JSON.stringify(sample.label)}`;
    if (!reservoirs.has(key))
      reservoirs.set(key, new Reservoir(MOST_KEPT[sample.label === null ? sample.kind : 'ofLabel'], random));
    reservoirs.get(key)?.add(sample);
  }
  return [...reservoirs.values()].flatMap(({ items }) => items);
}

export async function candidateData(source: SampleSource, random: Random): Promise<CandidateData> {
  const dates = new Intl.DateTimeFormat('sv', { timeZone: source.site.timezone, dateStyle: 'short' });
  const notes: string[] = [];
  const judged = (await drawFrom(source, random)).flatMap((sample) => {
    const isAsTwin = matchesTwin(sample, source.site);
    return isAsTwin === null
      ? []
      : {
          sample,
          isAsTwin,
          time: sample.time,
          string: `${sample.kind} ${sample.string}`,
          label: sample.label,
          day: dates.format(sample.time),
        };
  });
  // A small fault shows only in many samples together. Taught one by one, it would make healthy ones faulty.
  const telling = judged.filter(({ label, isAsTwin }) => !isAsTwin || label === null || label === NORMAL);
  if (telling.length < judged.length)
    notes.push(`Left out ${judged.length - telling.length} samples that are labelled as faults but match their twin.`);
  const counts = new Map(
    (['reading', 'curve'] as const).map((kind) => [
      kind,
      labelCounts(telling.filter(({ sample }) => sample.kind === kind)),
    ]),
  );
  const isLone = ({ sample: { kind }, label }: (typeof telling)[number]): boolean =>
    label !== null && (counts.get(kind)?.get(label) ?? 0) < 3;
  for (const label of new Set(telling.filter(isLone).map((row) => row.label)))
    notes.push(`Left out "${label}", which needs three labelled samples.`);

  const rows = telling
    .filter((row) => !isLone(row))
    .sort((a, b) => Number(a.string > b.string) - Number(a.string < b.string) || a.time - b.time);
  const { training, heldOut, how } = holdOutSomehow(rows, random);
  const isSpared = (row: (typeof rows)[number], index: number): boolean =>
    row.label === null && row.isAsTwin && index % 3 === 0;
  const samplesOf = (some: typeof rows): Sample[] => some.map(({ sample }) => sample);
  return {
    training: samplesOf(training.filter((row, index) => !isSpared(row, index))),
    heldOut: samplesOf(heldOut.filter(({ label }) => label !== null)),
    how,
    healthy: samplesOf([
      ...training.filter(isSpared),
      ...heldOut.filter(({ label, isAsTwin }) => label === NORMAL || (label === null && isAsTwin)),
    ]),
    notes,
  };
}
