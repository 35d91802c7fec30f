import type { Verdict } from '../../agent/diagnosis/verdict.ts';
import { Store } from '../../agent/store/store.ts';
import type { Sample } from '../../firmware-bridge/samples.ts';
import { printable, printLines } from '../output.ts';
import { prepareReplay, type Replay, type ReplayOptions } from '../replay-files.ts';

type FileVerdict = Omit<Verdict, 'time'> & Pick<Sample, 'conditionsFrom'> & { time: string | null };

const HEADER = ['time', 'string', 'sample', 'verdict', 'confidence', 'reason'];

/** A verdict, with what its file did not give marked as such. */
function asShown(verdict: Verdict, sample: Sample): FileVerdict {
  const time = sample.kind === 'curve' && sample.isUntimed ? null : verdict.time;
  return { ...verdict, time, conditionsFrom: sample.conditionsFrom };
}

function cellsOf({ time, string, id, kind, verdict, confidence, reason }: FileVerdict): string[] {
  return [time ?? 'not given', string, id ?? kind, verdict, confidence?.toFixed(2) ?? '', reason];
}

function tableLine(cells: string[], { longest }: Replay): string {
  const widths = [24, Math.max(longest.string, 6), Math.max(longest.id, 7), 13, 10, 0];
  return printable(cells.map((cell, at) => cell.padEnd(widths[at])).join('  '));
}

export async function diagnose(
  files: string[],
  options: ReplayOptions & { json?: boolean; data?: string },
): Promise<void> {
  const store = options.data === undefined ? undefined : new Store(options.data, { create: false });
  try {
    const replay = await prepareReplay(files, options);
    const lineOf = (verdict: FileVerdict): string =>
      options.json ? JSON.stringify(verdict) : tableLine(cellsOf(verdict), replay);
    if (!options.json) await printLines([tableLine(HEADER, replay)]);
    await replay.run(
      (samples, verdicts) => printLines(verdicts.map((verdict, at) => lineOf(asShown(verdict, samples[at])))),
      store?.weather,
    );
  } finally {
    store?.close();
  }
}
