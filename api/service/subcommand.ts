import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, setPriority } from 'node:os';
import { createInterface } from 'node:readline';

export interface SubcommandResult {
  /** `refused` blames the input. `failed` blames the machine, and may pass. */
  status: 'done' | 'refused' | 'failed';
  /** The last lines of its standard output. */
  lines: string[];
  /** What it said on standard error, less its progress. */
  messages: string;
}

export interface SubcommandOptions {
  signal: AbortSignal;
  /** In MB, for the JavaScript heap. */
  memoryLimit?: number;
  onProgress?(line: string): void;
}

/** Runs `stringwatch` with these arguments. */
export type Subcommand = (args: string[], options: SubcommandOptions) => Promise<SubcommandResult>;

const BAD_INPUT_STATUS = 2;
const MOST_LINES = 200;
const PROGRESS = /…$|^[\w ]+: \d+ %/;

function lowerPriority(pid: number): void {
  try {
    setPriority(pid, constants.priority.PRIORITY_LOW);
  } catch {
    // A sandbox may forbid it, and the work is done as well without.
  }
}

/** Heavy work gets a process of its own at low priority, so that it can neither hold up polling nor use up the agent's memory. */
export function subcommandsOf(script: string): Subcommand {
  return async (args, { signal, memoryLimit, onProgress }) => {
    const limit = memoryLimit ? [`--max-old-space-size=${memoryLimit}`] : [];
    const child = spawn(process.execPath, [...process.execArgv, ...limit, script, ...args], {
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const stop = (): boolean => child.kill();
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    if (child.pid) lowerPriority(child.pid);
    const [lines, messages]: string[][] = [[], []];
    const keep = (kept: string[], line: string): unknown => kept.push(line) > MOST_LINES && kept.shift();
    createInterface(child.stdout).on('line', (line) => keep(lines, line));
    createInterface(child.stderr).on('line', (line) =>
      PROGRESS.test(line) ? onProgress?.(line) : keep(messages, line),
    );
    const [code, endedBy] = await once(child, 'close').finally(() => signal.removeEventListener('abort', stop));
    if (code === 0 || code === BAD_INPUT_STATUS)
      return { status: code === 0 ? 'done' : 'refused', lines, messages: messages.join('\n') };
    return {
      status: 'failed',
      lines,
      messages: `"${args[0]}" failed (${endedBy ?? `status ${code}`}). ${messages.slice(-5).join('\n')}`,
    };
  };
}
