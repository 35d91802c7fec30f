import { IRRADIANCE_LIMITS } from '../../diagnosis/gate/gate.ts';
import { ModelError } from '../../models/model-error.ts';
import type { Unusable } from '../../trainer/labelling/spread-labels.ts';
import { answers, surveyBacklog } from '../../trainer/labelling/suggest-labels.ts';
import type { Backlog } from '../../trainer/meca/backlog.ts';
import type { Refusal } from '../../trainer/meca/band.ts';
import { counted, printable, printLines, progressWithTimeLeft } from '../output.ts';
import { openSource, type SourceOptions } from '../sample-source.ts';

const REASONS: Record<Unusable | Refusal, string> = {
  night: 'it is night',
  low_light: `the light is below ${IRRADIANCE_LIMITS.judged} W/m²`,
  no_data: 'the voltage, current, irradiance or module temperature is missing',
  sensor_fault: 'a value is not possible. "stringwatch diagnose" says which',
  band_unlabelled: 'nothing is labelled in that band of irradiance. Label a few readings in such light',
  looks_healthy: 'the values look healthy, but too little near them is labelled "normal". Label a few healthy readings',
  unlike_labels: 'no labelled reading is alike. Find out what happened, and label it',
};
const LINES_A_WRITE = 1000;

function checkLabels(backlog: Backlog, unusedLabels: number): void {
  const usable = `a reading at ${IRRADIANCE_LIMITS.judged} W/m² or more, with a plausible voltage, current and module temperature`;
  if (unusedLabels > 0) console.error(`Left out ${counted(unusedLabels, 'label')}: a label must be on ${usable}.`);
  if (backlog.labelCounts.size === 0) {
    const cure = 'Fill in the "label" column of a few healthy readings ("normal"), and a few of each fault.';
    throw new ModelError('bad_training_data', `There are no labels to suggest from. ${cure}`);
  }
}

function tableLine(strings: string[], labels: string[]): (cells: string[]) => string {
  const widest = (texts: string[]): number => Math.max(...texts.map((text) => text.length));
  const widths = [24, widest(['string', ...strings]), widest(['label', ...labels]), 0];
  return (cells) => printable(cells.map((cell, column) => cell.padEnd(widths[column])).join('  '));
}

export async function suggest(
  files: string[],
  options: SourceOptions & { json?: boolean; seed: number },
): Promise<void> {
  const source = openSource(files, options);
  const { backlog, unlabelled, unusedLabels } = await surveyBacklog(source, options.seed);
  checkLabels(backlog, unusedLabels);
  const suggester = backlog.learn(progressWithTimeLeft('Clustering'));
  for (const note of suggester.notes) console.error(printable(note));
  if (unlabelled === 0) return console.error('Every reading has a label, so there is nothing to suggest.');

  const lineOf = tableLine([...source.site.strings.keys()], [...backlog.labelCounts.keys()]);
  const lines = options.json ? [] : [lineOf(['time', 'string', 'label', 'probability'])];
  const refusals = new Map<keyof typeof REASONS, { count: number; first: string }>();
  const report = progressWithTimeLeft('Suggesting');
  let [done, suggested] = [0, 0];
  for await (const { time, string, answer } of answers(source, suggester)) {
    // A running agent may have stored more since the first pass.
    report(Math.min(1, ++done / unlabelled));
    if (typeof answer === 'string') {
      const refusal = refusals.get(answer) ?? { count: 0, first: `${string} at ${time}` };
      refusals.set(answer, { ...refusal, count: refusal.count + 1 });
      continue;
    }
    suggested++;
    const { label } = answer;
    // Rounded down, so that no doubt is shown as certainty.
    const probability = Math.floor(1000 * answer.probability) / 1000;
    lines.push(
      options.json
        ? JSON.stringify({ time, string, label, probability })
        : lineOf([time, string, label, probability.toFixed(3)]),
    );
    if (lines.length >= LINES_A_WRITE) await printLines(lines.splice(0));
  }
  await printLines(lines);

  console.error(`Suggested a label for ${suggested} of ${counted(done, 'unlabelled reading')}.`);
  for (const [reason, { count, first }] of refusals) {
    console.error(printable(`No suggestion for ${counted(count, 'reading')} (first: ${first}): ${REASONS[reason]}.`));
  }
}
