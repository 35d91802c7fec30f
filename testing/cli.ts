import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { onTestFinished, vi } from 'vitest';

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

export const TOKEN = 'a token for tests';

export interface RunningServer extends RunningCli {
  url: string;
  /** With a body it is a POST. Gives the JSON, whatever the status. */
  api(path: string, body?: object): ReturnType<Response['json']>;
}

/** Starts `run`, `demo` or `central serve` on loopback, and waits until it listens. */
export async function startServer(args: string[], port = 0): Promise<RunningServer> {
  const running = startCli([...args, '--port', String(port), ...(args[0] === 'run' ? ['--host', '127.0.0.1'] : [])], {
    STRINGWATCH_TOKEN: TOKEN,
  });
  const { output, child } = running;
  const portOf = (): string | undefined =>
    /(?:, port |127\.0\.0\.1:)(\d+)(?:[.,] *"|, leads|\/\?token)/.exec(output.stdout + output.stderr)?.[1];
  await vi.waitUntil(() => portOf() || child.exitCode !== null, { timeout: 60_000, interval: 20 });
  if (!portOf()) throw new Error(output.stderr);
  const url = `http://127.0.0.1:${portOf()}`;
  const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' };
  const api = async (path: string, body?: object): ReturnType<Response['json']> =>
    (
      await fetch(`${url}/api/${path}`, { headers, method: body ? 'POST' : 'GET', body: body && JSON.stringify(body) })
    ).json();
  return { ...running, url, api };
}

export function eventually<Result>(check: () => Result | Promise<Result>, timeout = 90_000): Promise<Result> {
  return vi.waitFor(check, { timeout, interval: 100 });
}
