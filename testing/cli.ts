import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { onTestFinished } from 'vitest';

const ROOT = resolve(import.meta.dirname, '..');
/** Tests run what users run: the build. STRINGWATCH_TEST_SOURCE=1 skips the build while you work. */
const ENTRY = process.env.STRINGWATCH_TEST_SOURCE
  ? ['--import', resolve(ROOT, 'node_modules/tsx/dist/loader.mjs'), resolve(ROOT, 'cli/main.ts')]
  : [resolve(ROOT, 'dist/cli/main.js')];

export interface CliResult {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface RunningCli {
  child: ChildProcess;
  /** What it has printed so far. */
  output: Omit<CliResult, 'status'>;
  ended: Promise<CliResult>;
}

/** Starts `stringwatch`, and ends it with the running test. */
export function startCli(args: string[], env: Record<string, string> = {}): RunningCli {
  const child = spawn(process.execPath, [...ENTRY, ...args], { env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      output[stream] += text;
    });
  }
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  onTestFinished(async () => {
    child.kill();
    await ended;
  });
  return { child, output, ended };
}

export function runCli(...args: string[]): Promise<CliResult> {
  return startCli(args).ended;
}

export function jsonLines<T = Record<string, unknown>>(text: string): T[] {
  return text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
}
