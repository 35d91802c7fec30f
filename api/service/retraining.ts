import type { Subcommand, SubcommandOptions } from './subcommand.ts';

/** What `retrain --json` prints. */
export interface RetrainingOutcome {
  promoted: boolean;
  /** Why, in a sentence. */
  summary: string;
  report: string;
}

/** In MB. It leaves a Raspberry Pi of 1 GB room for the agent. */
const MEMORY_LIMIT = 512;

/** Runs `retrain`, which writes a bundle to `out` only if that passes every check. Rejects if the machine failed. */
export async function runRetraining(
  run: Subcommand,
  args: string[],
  out: string,
  options: SubcommandOptions,
): Promise<RetrainingOutcome> {
  const { status, lines, messages } = await run(['retrain', '--json', `--out=${out}`, ...args], {
    memoryLimit: MEMORY_LIMIT,
    ...options,
  });
  if (status === 'failed') throw new Error(messages);
  return status === 'done' ? JSON.parse(lines.join('')) : { promoted: false, summary: messages, report: '' };
}
