import type { Verdict } from '../../agent/diagnosis/verdict.ts';
import { printable, printLines } from '../output.ts';
import { prepareReplay, type ReplayOptions } from '../replay-files.ts';

const HEADER = ['time', 'string', 'sample', 'verdict', 'confidence', 'reason'];

function cellsOf({ time, string, id, kind, verdict, confidence, reason }: Verdict): string[] {
  return [time, string, id ?? kind, verdict, confidence?.toFixed(2) ?? '', reason];
}

export async function diagnose(files: string[], options: ReplayOptions & { json?: boolean }): Promise<void> {
  const { samples, run } = await prepareReplay(files, options);
  if (options.json) return run((_, verdicts) => printLines(verdicts.map((verdict) => JSON.stringify(verdict))));

  const widest = (texts: string[], least: number): number =>
    texts.reduce((most, text) => Math.max(most, text.length), least);
  const strings = samples.map((sample) => sample.string);
  const names = samples.map((sample) => (sample.kind === 'curve' ? sample.id : sample.kind));
  const widths = [24, widest(strings, 6), widest(names, 6), 13, 10, 0];
  const lineOf = (cells: string[]): string => printable(cells.map((cell, at) => cell.padEnd(widths[at])).join('  '));
  await printLines([lineOf(HEADER)]);
  return run((_, verdicts) => printLines(verdicts.map((verdict) => lineOf(cellsOf(verdict)))));
}
