import { Classifier, likeliest, type Probabilities } from '../../models/bundle/classifier.ts';
import { MODEL_INPUTS, type ModelName, type Scores } from '../../models/bundle/manifest.ts';
import { ANY_FAULT, NORMAL } from '../../models/classes.ts';
import type { ExportedModel } from '../method.ts';
import { belongsTo, scoreClasses, scoreHeads } from '../scores.ts';
import { inputAt, type Row, type SharedInputs } from './sample-table.ts';

export interface HeldOutResult {
  /** Against the site's own labels alone. */
  scores: Scores;
  /** The share of the unlabelled samples that it calls a fault. Nobody knows their truth, so this is no score. */
  flaggedShare: number | null;
}

function callsFault(output: Probabilities): boolean {
  return Object.hasOwn(output, ANY_FAULT) ? output[ANY_FAULT] > 0.5 : likeliest(output) !== NORMAL;
}

/** Runs the exported file, as the agent will, on rows of which some have a label. */
export async function scoreModel(
  name: ModelName,
  { onnx, classes }: ExportedModel,
  heldOut: { rows: Row[]; inputs: SharedInputs; description: string },
): Promise<HeldOutResult> {
  const { rows, inputs, description } = heldOut;
  const classifier = await Classifier.open(onnx, MODEL_INPUTS[name].shape, classes);
  const outputs = await classifier
    .classify(rows.map(({ slot }) => inputAt(inputs, slot)))
    .finally(() => classifier.release());
  const labels = rows.flatMap(({ label }) => label ?? []);
  const [known, unknown] = [true, false].map((has) => outputs.filter((_, row) => (rows[row].label !== null) === has));
  const scores = (classes.includes(ANY_FAULT) ? scoreHeads : scoreClasses)(description, labels, known);
  // A class with no held-out label has no score, which is not a score of zero.
  const fScores = Object.entries(scores.fScore).filter(([head]) => labels.some((label) => belongsTo(head, label)));
  return {
    scores: { ...scores, fScore: Object.fromEntries(fScores) },
    flaggedShare: unknown.length === 0 ? null : unknown.filter(callsFault).length / unknown.length,
  };
}
