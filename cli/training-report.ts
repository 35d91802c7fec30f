import { MODEL_NAMES } from '../models/bundle/manifest.ts';
import { ANY_FAULT, NORMAL } from '../models/classes.ts';
import { belongsTo } from '../trainer/scores.ts';
import { TRAINED_BY } from '../trainer/train/methods.ts';
import { labelCounts } from '../trainer/train/sample-table.ts';
import type { HeldOutResult } from '../trainer/train/score-model.ts';
import type { HeldOutScores, ModelOutcome } from '../trainer/train/train-models.ts';
import { alignedLines, counted, printable } from './output.ts';

const figure = (value: number | undefined): string => value?.toFixed(3) ?? '–';
const percent = (share: number | null): string => `${(100 * (share ?? 0)).toFixed(1)} %`;

/** New alarms on this share of the unlabelled samples deserve a look before the bundle is used. */
const WORRYING_RISE = 0.02;

function scoreLines({ days, labels, trained, current }: HeldOutScores, classes: string[]): string[] {
  const both = (pick: (result: HeldOutResult) => number | undefined): string[] =>
    [current, trained].map((result) => figure(pick(result)));
  const rows = classes.map((name) => [
    name,
    String(labels.filter(({ label }) => belongsTo(name, label ?? '')).length),
    ...both(({ scores }) => (Object.hasOwn(scores.fScore, name) ? scores.fScore[name] : undefined)),
  ]);
  const accuracy = ['(accuracy)', String(labels.length), ...both(({ scores }) => scores.accuracy)];
  const lines = [
    `Scored on ${counted(days.length, 'held-out day')}, by a second run that never saw them: ${days.join(', ')}.`,
    ...alignedLines([
      ['F-score', 'labels', 'before', 'after'],
      ...rows,
      ...(classes.includes(ANY_FAULT) ? [] : [accuracy]),
    ]).map((line) => `  ${line}`),
  ];
  if (!labels.some(({ label }) => label === NORMAL)) {
    lines.push('No held-out sample is labelled normal, so these scores say nothing of false alarms.');
  }
  if (trained.flaggedShare !== null) {
    const [before, after] = [current.flaggedShare, trained.flaggedShare];
    const advice = after - (before ?? 0) > WORRYING_RISE ? ' Check some of the new alarms before you use it.' : '';
    lines.push(
      `Of those days' unlabelled samples it flags ${percent(after)}, against ${percent(before)} before.${advice}`,
    );
  }
  return lines;
}

function modelLines({ samples, trained, notes, heldOut }: ModelOutcome): string[] {
  const { model, rows, unlabelledSeen } = samples;
  const unlabelled = rows.filter(({ label }) => label === null).length;
  const labels = [...labelCounts(rows)].sort((a, b) => b[1] - a[1]).map(([label, count]) => `${count} ${label}`);
  const drawn = unlabelled < unlabelledSeen ? `, drawn from ${unlabelledSeen}` : '';
  const body = [
    `Labelled: ${labels.join(', ')}. Unlabelled: ${unlabelled}${drawn}.`,
    ...notes,
    ...(typeof heldOut === 'string' ? [trained.scores.data] : scoreLines(heldOut, trained.classes)),
  ];
  const { method, samples: kind } = TRAINED_BY[model];
  return ['', `${model}, by ${method} on ${rows.length} ${kind}`, ...body.map((line) => `  ${line}`)];
}

/** Plain text, so that no label can be taken for markup. It holds no time, so the same run gives the same report. */
export function reportLines(heading: string[], outcomes: ModelOutcome[]): string[] {
  const carried = MODEL_NAMES.filter((name) => !outcomes.some(({ samples }) => samples.model === name));
  return [
    ...heading,
    ...outcomes.flatMap(modelLines),
    ...(carried.length > 0 ? ['', `Carried over unchanged: ${carried.join(', ')}.`] : []),
  ].map(printable);
}
