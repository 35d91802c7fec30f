import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, setPriority } from 'node:os';

export interface ImportResult {
  /** `refused` blames the file. `failed` blames the machine, and may pass. */
  status: 'imported' | 'refused' | 'failed';
  report: string;
}

export type Importer = (path: string, options: string[], signal: AbortSignal) => Promise<ImportResult>;

const BAD_INPUT_STATUS = 2;

function lowerPriority(pid: number): void {
  try {
    setPriority(pid, constants.priority.PRIORITY_LOW);
  } catch {
    // A sandbox may forbid it, and the import works as well without.
  }
}

/**
 * Imports each file in a process of its own, so that no file can hold up polling or use up the agent's memory.
 * `command` is the script and arguments of `stringwatch import`.
 */
export function importByProcess(command: string[]): Importer {
  return async (path, options, signal) => {
    const child = spawn(process.execPath, [...process.execArgv, ...command, ...options, '--', path], {
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const stop = (): boolean => child.kill();
    signal.addEventListener('abort', stop);
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        output += text;
      });
    }
    if (child.pid) lowerPriority(child.pid);
    const [code, endedBy] = await once(child, 'close').finally(() => signal.removeEventListener('abort', stop));
    // Lines of progress end in an ellipsis.
    const report = output.replace(/^.*…\n/gm, '').trim();
    if (code === 0 || code === BAD_INPUT_STATUS) return { status: code === 0 ? 'imported' : 'refused', report };
    return { status: 'failed', report: `The import failed (${endedBy ?? `status ${code}`}). ${report}` };
  };
}
