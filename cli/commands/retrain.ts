import type { RetrainingOutcome } from '../../api/service/retraining.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { checkBundleTarget, writeBundle } from '../../models/bundle/write-bundle.ts';
import type { CandidateData } from '../../trainer/retrain/candidate-data.ts';
import { type Check, passes } from '../../trainer/retrain/promotion.ts';
import { type Retrained, retrainAndCheck } from '../../trainer/retrain/retrain.ts';
import { alignedLines, printable, printLines, progressWithTimeLeft } from '../output.ts';
import { openSource, type SourceOptions } from '../sample-source.ts';

interface RetrainOptions extends SourceOptions {
  out: string;
  models?: string;
  seed: number;
  json?: boolean;
}

const HELD_OUT: Record<CandidateData['how'], string> = {
  days: 'Whole labelled days were held out.',
  incidents: 'There are too few labelled days to hold some out for every class, so whole incidents were held out.',
  later_part:
    'There are too few labelled days and incidents, so the later part of an incident was held out. That flatters the candidate.',
};

function checkLines(checks: Check[]): string[] {
  const rows = checks.map((check) => [
    check.name,
    ...[check.current, check.candidate, check.needed].map((share) => share.toFixed(3)),
    passes(check) ? 'passes' : 'FAILS',
  ]);
  return alignedLines([['Check', 'In use', 'Candidate', 'Needed', ''], ...rows]);
}

function outcomeOf({ candidate, notes }: Retrained): RetrainingOutcome {
  const textOf = (lines: string[]): string => lines.map(printable).join('\n');
  if (!candidate) {
    const summary = 'There are no labels to learn from, so the models stay as they are.';
    return { promoted: false, summary, report: textOf(notes) };
  }
  const { id, checks, how } = candidate;
  const failed = checks.find((check) => !passes(check));
  const summary = failed
    ? `The candidate is rejected: it fails "${failed.name}". Check the labels.`
    : `Bundle ${id} passes every check.`;
  return {
    promoted: !failed,
    summary,
    report: textOf([summary, HELD_OUT[how], '', ...checkLines(checks), '', ...notes]),
  };
}

export async function retrain(files: string[], options: RetrainOptions): Promise<void> {
  const source = openSource(files, options);
  checkBundleTarget(options.out);
  const retrained = await retrainAndCheck(source, await readBundle(options.models), {
    seed: options.seed,
    onProgress: progressWithTimeLeft('Training'),
    onChecking: () => console.error('Checking the candidate…'),
  });
  const outcome = outcomeOf(retrained);
  if (retrained.candidate && outcome.promoted)
    writeBundle(options.out, { ...retrained.candidate.bundle, report: `${outcome.report}\n` });
  await printLines([
    options.json
      ? JSON.stringify(outcome)
      : outcome.report.startsWith(outcome.summary)
        ? outcome.report
        : `${outcome.summary}\n${outcome.report}`,
  ]);
}
