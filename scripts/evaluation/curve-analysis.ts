import { join } from 'node:path';
import { readInTimeOrder } from '../../agent/replay.ts';
import { parseSite, readSite } from '../../agent/site/read-site.ts';
import type { Site } from '../../agent/site/site.ts';
import type { Verdict } from '../../diagnosis/verdict.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { verdictsOf } from './data-set.ts';

/** As the HT tracer reports them, for its tests 11, 10 and 9. */
const HT_AT_STC = {
  11: { voc: 48.6, vmp: 39.8, imp: 11.83, isc: 12.38, pmp: 471 },
  10: { voc: 48.5, vmp: 39.7, imp: 11.84, isc: 12.37, pmp: 470 },
  9: { voc: 48.5, vmp: 39.8, imp: 11.84, isc: 12.4, pmp: 471 },
};

/** Those files come with no datasheet, and the count of steps needs none. This is a 96-cell module's, roughly. */
const ANY_SITE = `site: { name: any, timezone: UTC }
modules: { m: { voc: 68, isc: 6.3, vmp: 57, imp: 5.9, cells: 96, iscTempCoeff: 0.05, vocTempCoeff: -0.28 } }
strings: { s1: { module: m, series: 1 } }`;

export interface CurveAnalysis {
  /** The largest difference of any key point, as a share. */
  stcError: number;
  /** The notches found in ddiv's curves of one, two and three levels. */
  ddivSteps: (number | null | undefined)[];
  /** In cardboard's masked curves, and in the unmasked ones between them. */
  maskedSteps: (number | null | undefined)[];
  unmaskedSteps: (number | null | undefined)[];
}

export async function analyseCurves(folder: string, bundle: Bundle): Promise<CurveAnalysis> {
  const verdictsIn = async (site: Site, ...files: string[]): Promise<Verdict[]> =>
    verdictsOf(
      {
        site,
        samples: await readInTimeOrder(
          files.map((file) => join(folder, file)),
          site,
          { onSkip() {} },
        ),
      },
      bundle,
    );
  const ht = await verdictsIn(readSite(join(folder, 'ht-iv600/site.yaml')), 'ht-iv600/export.xlsx');
  const errors = Object.entries(HT_AT_STC).flatMap(([id, reported]) => {
    const stc = ht.find((verdict) => verdict.id === id)?.stc;
    return (['voc', 'vmp', 'imp', 'isc', 'pmp'] as const).map((key) =>
      Math.abs(Number(stc?.[key]) / reported[key] - 1),
    );
  });
  const site = parseSite(ANY_SITE, 'any site');
  const ddiv = await verdictsIn(site, ...[1, 2, 3].map((levels) => `ddiv/IV_step${levels}.csv`));
  const cardboard = await verdictsIn(site, 'cardboard/2024-11-04.csv');
  const stepsAt = (rows: number[]): CurveAnalysis['maskedSteps'] => rows.map((row) => cardboard[row].shape?.steps);
  return {
    stcError: Math.max(...errors),
    ddivSteps: ddiv.map(({ shape }) => shape?.steps),
    maskedSteps: stepsAt([68, 70, 72, 74]),
    unmaskedSteps: stepsAt([69, 71, 73]),
  };
}
