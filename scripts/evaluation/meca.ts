import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { readSite } from '../../agent/site/read-site.ts';
import type { SiteString } from '../../agent/site/site.ts';
import { sum } from '../../models/numeric.ts';
import { PAPER_CLASSES, type PlantRow } from '../../trainer/meca/paper-plant.ts';
import { UNLABELLED } from '../../trainer/meca/sharing.ts';
import { accuracyOf, nearestLabelTrial, paperTrial, productTrial, type Trial } from '../../trainer/meca/trials.ts';
import { Random } from '../../trainer/random.ts';
import type { Table } from '../../trainer/reproduce/experiment.ts';
import { withSpread } from '../../trainer/reproduce/spread.ts';

const DRAWS = 20;
const LABELLED_SHARE = 0.2;
/** The plant's `f_nv` for each of the paper's classes. */
const PLANT_CODES = ['0', '1', '3'];

type LoggerRow = Record<'time' | 'window' | 'vdc1' | 'vdc2' | 'idc1' | 'idc2' | 'irr' | 'pvt' | 'f_nv', string>;
export type CostaRow = Omit<PlantRow, 'isLabelled'> & { time: string };

/** The rows of the paper's classes above 800 W/m². A fault is on the string with the lower voltage in its window. */
export function brightCostaRows(folder: string): CostaRow[] {
  const all = parse<LoggerRow>(readFileSync(join(folder, 'logger-export.csv')), { columns: true });
  const lead = (window: string): number =>
    sum(all.filter((row) => row.window === window).map((row) => Number(row.vdc1) - Number(row.vdc2)));
  return all
    .filter((row) => Number(row.irr) > 800 && PLANT_CODES.includes(row.f_nv))
    .map((row) => ({
      time: row.time,
      conditions: { irradiance: Number(row.irr), moduleTemp: Number(row.pvt) },
      strings: [
        { voltage: Number(row.vdc1), current: Number(row.idc1) },
        { voltage: Number(row.vdc2), current: Number(row.idc2) },
      ],
      classIndex: PLANT_CODES.indexOf(row.f_nv),
      faultyString: lead(row.window) > 0 ? 1 : 0,
    }));
}

export function withFifthLabelled<T>(rows: T[], random: Random): (T & { isLabelled: boolean })[] {
  const places = random.permutation(rows.length);
  return rows.map((row, index) => ({ ...row, isLabelled: places[index] < LABELLED_SHARE * rows.length }));
}

function outcomeCounts(trials: Trial[]): string[] {
  const pairs = trials.flatMap(({ truth, predicted }) => truth.map((index, sample) => [index, predicted[sample]]));
  const wrong = pairs.filter(([truth, predicted]) => predicted !== truth && predicted !== UNLABELLED);
  const falseFaults = wrong.filter(([truth]) => truth === 0);
  const unanswered = pairs.filter(([, predicted]) => predicted === UNLABELLED);
  return [pairs, unanswered, wrong, falseFaults].map(({ length }) => String(length));
}

export async function report(dataFolder: string): Promise<Table[]> {
  const folder = join(dataFolder, 'costa');
  const { twin } = readSite(join(folder, 'site.yaml')).strings.get('s1') as SiteString;
  const all = brightCostaRows(folder);
  const lateDays = all.filter(({ time }) => time >= '2019-08-11');
  const faultsOnly = (rows: PlantRow[]): PlantRow[] =>
    rows.map((row) => ({ ...row, isLabelled: row.isLabelled && row.classIndex !== 0 }));
  const suggested = (rows: PlantRow[], random: Random): Trial => productTrial(rows, twin, random);
  const methods: [string, CostaRow[], (rows: PlantRow[], random: Random) => Trial][] = [
    ['suggest, by string', all, suggested],
    ['suggest, days 11 to 13 alone', lateDays, suggested],
    ['MECA, standardised, by row', all, paperTrial],
    ['MECA, unscaled, by row', all, (rows, random) => paperTrial(rows, random, (attributes) => attributes)],
    ['Nearest label, by row', all, nearestLabelTrial],
    ['suggest, only faults labelled', all, (rows, random) => productTrial(rows, twin, random, { labelsHealth: false })],
    ['MECA, standardised, only faults labelled', all, (rows, random) => paperTrial(faultsOnly(rows), random)],
  ];
  const rows = methods.map(([name, plantRows, run]) => {
    const trials = Array.from({ length: DRAWS }, (_, draw) => {
      const random = new Random(draw + 1);
      return run(withFifthLabelled(plantRows, random), random);
    });
    const accuracies = trials.map(accuracyOf);
    return [name, withSpread(accuracies, 4), Math.min(...accuracies).toFixed(4), ...outcomeCounts(trials)];
  });
  return [
    {
      title: `MECA on ${all.length} measured costa rows above 800 W/m² (${PAPER_CLASSES.join(', ')}), in ${DRAWS} draws of a labelled fifth`,
      columns: ['Method', 'Accuracy', 'Worst draw', 'Unlabelled', 'No suggestion', 'Wrong', 'Healthy called faulty'],
      rows,
    },
  ];
}
