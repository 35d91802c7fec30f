import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { NOT_JUDGED, type Verdict } from '../../diagnosis/verdict.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { isHardwareFault, NORMAL, SAMPLE_CLASSES } from '../../models/classes.ts';
import { mean, sum } from '../../models/numeric.ts';
import { MINUTE } from '../../models/time.ts';
import { fScore } from '../../trainer/scores.ts';
import type { Outcome } from './confidence.ts';
import { incidentsOf, readDataSet, type Tally, tally } from './data-set.ts';
import { forEachJudge, type Judge } from './rivals.ts';

type Row = Record<'time' | 'string' | 'voltage' | 'window' | 'plant_label', string>;

/** Both strings at one time. */
interface Moment {
  time: number;
  window: string;
  label: string;
  verdicts: Verdict[];
}

export interface CostaScores {
  /** For each judge. */
  macroF1: number[];
  /** Induced faults that became the right incident on the right string within three minutes, closed after their end. */
  faultsCaught: Tally;
  otherHardwareIncidents: number;
  /** Each judged moment's confidence, and whether it was right. */
  outcomes: Outcome[];
}

/** A hardware verdict on either string is the plant's, then any other fault. */
function plantVerdict({ verdicts }: Moment, judge: Judge): string {
  const names = verdicts.map(judge);
  return (
    names.find(isHardwareFault) ?? (names.some((name) => name !== NORMAL && name !== NOT_JUDGED) ? 'shading' : NORMAL)
  );
}

function macroF1(moments: Moment[], judge: Judge): number {
  const predicted = moments.map((moment) => plantVerdict(moment, judge));
  return mean(
    SAMPLE_CLASSES.map((name) =>
      fScore(
        moments.map(({ label }) => label === name),
        predicted.map((one) => one === name),
      ),
    ),
  );
}

export async function scoreCosta(
  folder: string,
  bundle: Bundle,
  { hasSensors }: { hasSensors: boolean },
): Promise<CostaScores> {
  const { site, samples } = await readDataSet(folder, 'readings.csv');
  const rows = parse<Row>(readFileSync(join(folder, 'readings.csv')), { columns: true });
  const byTime = new Map(
    rows.map(({ time, window, plant_label }): [number, Moment] => [
      Date.parse(time),
      { time: Date.parse(time), window, label: plant_label, verdicts: [] },
    ]),
  );
  const shown = hasSensors ? samples : samples.map((sample) => ({ ...sample, irradiance: null, moduleTemp: null }));
  const incidents = await incidentsOf(site, shown, bundle, (verdict) =>
    byTime.get(Date.parse(verdict.time))?.verdicts.push(verdict),
  );
  const moments = [...byTime.values()];
  const windows = [...new Set(moments.map(({ window }) => window))].map((name) =>
    moments.filter(({ window }) => window === name),
  );

  const hardware = incidents.filter(({ verdict, severity }) => isHardwareFault(verdict) || severity !== 'minor');
  const induced = windows.filter(([{ label }]) => isHardwareFault(label));
  const faultsCaught = tally(induced, (window) => {
    // The plant's label does not name the string. Each induced fault lowers the voltage, so it is on the lower one.
    const voltageOf = (id: string): number =>
      sum(
        window.flatMap(({ verdicts }) =>
          verdicts.map(({ string, measured }) => (string === id ? (measured.vmp ?? 0) : 0)),
        ),
      );
    const [faulty, first, last] = [
      voltageOf('s1') < voltageOf('s2') ? 's1' : 's2',
      window[0],
      window[window.length - 1],
    ];
    return hardware.some(({ strings, verdict, opened, closed }) => {
      const delay = Date.parse(opened) - first.time;
      return (
        strings.join() === faulty &&
        verdict === first.label &&
        delay >= 0 &&
        delay <= 3 * MINUTE &&
        Date.parse(closed ?? '') > last.time
      );
    });
  });
  const scored = windows.flatMap((window) => window.slice(1));
  const outcomes = scored.flatMap((moment) => {
    const name = plantVerdict(moment, ({ verdict }) => verdict);
    const confidences = moment.verdicts.flatMap(({ verdict, confidence }) =>
      verdict === name ? (confidence ?? []) : [],
    );
    const confidence = name === NORMAL ? confidences.reduce((a, b) => a * b, 1) : Math.max(...confidences);
    return confidences.length > 0 ? { confidence, isRight: name === moment.label } : [];
  });
  return {
    macroF1: forEachJudge((judge) => macroF1(scored, judge)),
    faultsCaught,
    otherHardwareIncidents: hardware.length - faultsCaught.count,
    outcomes,
  };
}
