// What a site gains from its labels: the nightly retraining, scored on days that it never saw.
import { createWriteStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { designOf } from '../../agent/sync/site-design.ts';
import { runRetraining } from '../../api/service/retraining.ts';
import { subcommandsOf } from '../../api/service/subcommand.ts';
import { diagnose } from '../../diagnosis/verdicts/diagnose.ts';
import { nativeCsv } from '../../firmware-bridge/files/write-native-csv.ts';
import type { Curve } from '../../firmware-bridge/samples.ts';
import { type Bundle, readBundle } from '../../models/bundle/read-bundle.ts';
import { mean } from '../../models/numeric.ts';
import { Random } from '../../trainer/random.ts';
import type { Table } from '../../trainer/reproduce/experiment.ts';
import { withSpread } from '../../trainer/reproduce/spread.ts';
import {
  COMPOSED_CLASSES,
  COMPOSED_SERIES,
  type ComposedClass,
  composeString,
  siteOfSeries,
} from './composed-strings.ts';
import { readDataSet } from './data-set.ts';
import { healthyCurves } from './measured-curves.ts';

const LABEL_COUNTS = [0, 5, 20, 100];
const DRAWS = 2;
/** The shipped models lack the last. It is what a technician would label first. */
const CLASSES: ComposedClass[] = [...COMPOSED_CLASSES, 'leak'];
const APRIL = 3;

const run = subcommandsOf(fileURLToPath(new URL('../../cli/main.js', import.meta.url)));

/** The first five labels name the new fault. After those, half do, and the rest go to the other classes. */
function withLabels(curves: Curve[], count: number, random: Random): Curve[] {
  const shuffled = random.permutation(curves.length).map((index) => curves[index]);
  const ofNew = Math.min(count, Math.max(5, count / 2));
  const chosen = new Set([
    ...shuffled.filter(({ label }) => label === 'leak').slice(0, ofNew),
    ...shuffled.filter(({ label }) => label !== 'leak').slice(0, count - ofNew),
  ]);
  return curves.map((curve) => (chosen.has(curve) ? curve : { ...curve, label: null }));
}

export async function report(data: string, shipped: Bundle): Promise<Table[]> {
  const dataSet = await readDataSet(join(data, 'sdle'), 'curves.csv');
  const site = siteOfSeries(dataSet.site, COMPOSED_SERIES);
  const random = new Random(1);
  const all = (await healthyCurves(dataSet, shipped)).map((curve, row) =>
    composeString(curve, CLASSES[row % CLASSES.length], random),
  );
  const [march, april] = [false, true].map((isApril) =>
    all.filter(({ time }) => (new Date(time).getUTCMonth() === APRIL) === isApril),
  );
  const accuracyOf = async (bundle: Bundle): Promise<number> =>
    mean(
      (
        await diagnose(
          april.map((sample) => ({ sample })),
          site,
          bundle,
        )
      ).map(({ sample, verdict }) => Number(verdict.verdict === sample.label)),
    );

  const folder = mkdtempSync(join(tmpdir(), 'stringwatch-growth-'));
  const [config, file, out] = ['site.yaml', 'curves.csv', 'bundle'].map((name) => join(folder, name));
  writeFileSync(config, JSON.stringify(designOf(site)));
  const rows: string[][] = [];
  for (const count of LABEL_COUNTS) {
    const runs: { accuracy: number; promoted: boolean }[] = [];
    for (let draw = 1; draw <= (count > 0 ? DRAWS : 1); draw++) {
      await pipeline(nativeCsv('curves', withLabels(march, count, new Random(draw))), createWriteStream(file));
      const { promoted, summary } = await runRetraining(run, [`--config=${config}`, file], out, {
        signal: new AbortController().signal,
      });
      console.error(`${count} labels: ${summary}`);
      runs.push({ promoted, accuracy: await accuracyOf(promoted ? await readBundle(out) : shipped) });
    }
    rows.push([
      String(count),
      withSpread(runs.map(({ accuracy }) => accuracy)),
      `${runs.filter(({ promoted }) => promoted).length} of ${runs.length}`,
    ]);
  }
  rmSync(folder, { recursive: true });
  const title = `Accuracy on ${april.length} strings composed from April's measured curves, after retraining on March's. A fifth have a fault that the shipped models lack`;
  return [{ title, columns: ['Labels', 'Accuracy', 'Promoted'], rows }];
}
