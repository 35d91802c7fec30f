import { join } from 'node:path';
import { Classifier } from '../../models/bundle/classifier.ts';
import { MODEL_INPUTS } from '../../models/bundle/manifest.ts';
import { type Bundle, readTrainedModels } from '../../models/bundle/read-bundle.ts';
import { ANY_FAULT, NORMAL } from '../../models/classes.ts';
import { cleanCurve } from '../../models/inputs/clean-curve.ts';
import { curveFeatures, FEATURE_NAMES } from '../../models/inputs/features.ts';
import { Twin } from '../../models/physics/twin.ts';
import type { Conditions } from '../../models/plant.ts';
import type { ExportedModel, TrainingSet } from '../../trainer/method.ts';
import { trainMlrf } from '../../trainer/mlrf/train.ts';
import { Random } from '../../trainer/random.ts';
import type { Table } from '../../trainer/reproduce/experiment.ts';
import { withSpread } from '../../trainer/reproduce/spread.ts';
import { scoreHeads } from '../../trainer/scores.ts';
import { COMPOSED_CLASSES, COMPOSED_SERIES, composeString } from './composed-strings.ts';
import { readDataSet } from './data-set.ts';
import { healthyCurves } from './measured-curves.ts';

const CLASSES = [...COMPOSED_CLASSES, 'soiling'] as const;
const HEADS = [ANY_FAULT, ...CLASSES.slice(1)];
const [TRAINING_SIZE, TEST_SIZE] = [12_000, 3000];
const LABELLED_SHARE = 0.05;
const LABELS_AN_INCIDENT = 15;
const POWER = FEATURE_NAMES.indexOf('pmp');

interface Row {
  features: Float32Array;
  truth: string;
}

/** For one fault's rows, the rows of each labelled incident. */
type Labelling = (rows: Row[], random: Random) => Row[][];

const LABELLINGS: Record<string, Labelling> = {
  'At random': (rows, random) => rows.filter(() => random.chance(LABELLED_SHARE)).map((row) => [row]),
  // An incident is a run of samples of one severity. The worse its loss, the likelier it is to be labelled.
  'By incident, mostly severe': (rows, random) => {
    const worstFirst = rows.toSorted((a, b) => a.features[POWER] - b.features[POWER]);
    return Array.from({ length: Math.round((LABELLED_SHARE * rows.length) / LABELS_AN_INCIDENT) }, () => {
      const first = Math.floor(random.uniform() ** 2 * (rows.length - LABELS_AN_INCIDENT));
      return worstFirst.slice(first, first + LABELS_AN_INCIDENT);
    });
  },
};

function labelled(rows: Row[], labelling: Labelling, random: Random): TrainingSet {
  const faults = CLASSES.filter((name) => name !== NORMAL).map((name) => rows.filter(({ truth }) => truth === name));
  const incidents = faults.flatMap((own) => labelling(own, random));
  const incidentOf = new Map(incidents.flatMap((members, number) => members.map((row) => [row, number] as const)));
  return {
    inputs: rows.map(({ features }) => features),
    labels: rows.map((row) => (incidentOf.has(row) ? row.truth : null)),
    incidents: rows.map((row) => incidentOf.get(row) ?? -1),
  };
}

async function headScores({ onnx, classes }: ExportedModel, test: Row[]): Promise<number[]> {
  const classifier = await Classifier.open(onnx, MODEL_INPUTS.mlrfCurve.shape, classes);
  const outputs = await classifier.classify(test.map(({ features }) => features)).finally(() => classifier.release());
  const { fScore } = scoreHeads(
    '',
    test.map(({ truth }) => truth),
    outputs,
  );
  return HEADS.map((head) => fScore[head]);
}

/** Trains on strings composed from the earlier 70 % of sdle's healthy curves, and scores on those from the rest. */
export async function report(dataFolder: string, bundle: Bundle, draws = 3): Promise<Table[]> {
  const dataSet = await readDataSet(join(dataFolder, 'sdle'), 'curves.csv');
  const curves = await healthyCurves(dataSet, bundle);
  const [module] = dataSet.site.strings.values();
  const twin = new Twin({ ...module.twin.design, series: COMPOSED_SERIES });
  const compose = (from: typeof curves, count: number, random: Random): Row[] =>
    Array.from({ length: count }, (_, row) => CLASSES[row % CLASSES.length]).flatMap((truth) => {
      const string = composeString(random.pick(from), truth, random);
      const clean = cleanCurve(string.points);
      return 'problem' in clean
        ? []
        : { truth, features: curveFeatures(clean, twin, twin.expect(string as Conditions)) };
    });
  const split = Math.round(0.7 * curves.length);
  const training = compose(curves.slice(0, split), TRAINING_SIZE, new Random(1));
  const test = compose(curves.slice(split), TEST_SIZE, new Random(2));
  const bases = { 'from the shipped model': readTrainedModels().mlrfCurve, 'from scratch': null };
  const rows: string[][] = [];
  for (const [how, labelling] of Object.entries(LABELLINGS)) {
    for (const [start, base] of Object.entries(bases)) {
      const runs: number[][] = [];
      for (let seed = 1; seed <= draws; seed++) {
        const set = labelled(training, labelling, new Random(seed));
        runs.push(await headScores(await trainMlrf({ ...set, model: 'mlrfCurve', seed, base, onProgress() {} }), test));
      }
      rows.push([`${how}, ${start}`, ...HEADS.map((_, head) => withSpread(runs.map((run) => run[head])))]);
    }
  }
  const title = `MLRf F-scores, trained on ${training.length} strings composed from measured curves, with 5 % of faults labelled (${draws} draws)`;
  return [{ title, columns: ['Labels', ...HEADS], rows }];
}
