import { Classifier, likeliest, type Probabilities } from '../../models/bundle/classifier.ts';
import { MODEL_INPUTS } from '../../models/bundle/manifest.ts';
import { ANY_FAULT, NORMAL } from '../../models/classes.ts';
import type { ExportedModel, TrainingRequest } from '../method.ts';
import type { Random } from '../random.ts';
import { simulateCurves, simulateReadings } from '../synthetic/simulate.ts';
import type { Lesson } from './lessons.ts';
import { areAlike, meetsTwin } from './likeness.ts';
import type { SiteRow } from './site-rows.ts';

/** Simulated samples hold the heads to the base wherever the site has nothing to say. */
const ANCHORS = 3000;
/** Against 1 for a sample of the site. */
const ANCHOR_WEIGHT = 0.4;

function verdictOf({ [ANY_FAULT]: anyFault, ...faults }: Probabilities): string {
  return anyFault > 0.5 ? likeliest(faults) : NORMAL;
}

/**
 * Sets the site's lessons against the base. The site overrules it with a label, and on the faults that it has labelled
 * well (`trusted`). Otherwise the base's fault stands, unless a sample like this one was labelled as something else.
 */
export async function lessonsWithBase(
  lessons: Lesson[],
  rows: SiteRow[],
  trusted: Set<string>,
  { model, base }: Pick<TrainingRequest, 'model'> & { base: ExportedModel },
  random: Random,
): Promise<Lesson[]> {
  const simulate = model === 'mlrfCurve' ? simulateCurves : simulateReadings;
  const anchors = simulate(ANCHORS, random).map(({ features }) => features);
  const classifier = await Classifier.open(base.onnx, MODEL_INPUTS[model].shape, base.classes);
  const outputs = await classifier
    .classify([...anchors, ...lessons.map(({ features }) => features)])
    .finally(() => classifier.release());

  const labelled = rows.filter(({ label }) => label !== null);
  const isLabelled = new Set(labelled.map(({ features }) => features));
  const hasLabelNearby = (features: Float32Array, counts: (label: string | null) => boolean): boolean =>
    labelled.some((row) => areAlike(features, row.features) && counts(row.label));

  const ofSite = lessons.map((lesson, index): Lesson => {
    const output = outputs[ANCHORS + index];
    const verdict = verdictOf(output);
    const isOverruled = verdict === NORMAL || trusted.has(verdict) || isLabelled.has(lesson.features);
    const stands =
      isOverruled || verdict === lesson.answer || hasLabelNearby(lesson.features, (label) => label === lesson.answer);
    return { ...lesson, base: output, answer: stands ? lesson.answer : output };
  });
  const ofBase = anchors.flatMap((features, index): Lesson[] => {
    const verdict = verdictOf(outputs[index]);
    const isHealthy = verdict === NORMAL && meetsTwin(features);
    if (!isHealthy && hasLabelNearby(features, (label) => label !== verdict)) return [];
    return [{ features, weight: ANCHOR_WEIGHT, answer: outputs[index], base: outputs[index] }];
  });
  return [...ofSite, ...ofBase];
}
