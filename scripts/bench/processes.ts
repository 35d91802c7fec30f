// Child processes, and what Linux counts of them.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../testing/servers.ts';

const TOKEN = 'a token for benchmarks';
export const MAIN = '../../cli/main.js';

export interface Child {
  process: ChildProcessByStdio<null, Readable, null>;
  pid: number;
  end(signal?: NodeJS.Signals): Promise<unknown>;
  ended: Promise<unknown[]>;
}

/** `script` is relative to this folder. */
export function start(script: string, args: string[]): Child {
  const child = spawn(process.execPath, [fileURLToPath(new URL(script, import.meta.url)), ...args], {
    env: { ...process.env, STRINGWATCH_TOKEN: TOKEN },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  child.stdout.resume();
  const ended = once(child, 'close');
  const end = (signal?: NodeJS.Signals): Promise<unknown> => {
    child.kill(signal);
    return ended;
  };
  return { process: child, pid: child.pid as number, end, ended };
}

export interface Server extends Child {
  url: string;
  /** With a body it is a POST. Rejects unless it succeeds. */
  request(path: string, body?: string, type?: string): Promise<Response>;
}

export async function serve(args: string[]): Promise<Server> {
  const port = await freePort();
  const [child, url] = [start(MAIN, [...args, '--host=127.0.0.1', `--port=${port}`]), `http://127.0.0.1:${port}`];
  const request: Server['request'] = async (path, body, type = 'application/json') => {
    const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': type };
    const response = await fetch(url + path, { headers, method: body ? 'POST' : 'GET', body });
    if (response.ok) return response;
    throw new Error(`${path}: ${await response.text()}`);
  };
  while (!(await request('/healthz').catch(() => null))) {
    if (child.process.exitCode !== null) throw new Error(`"${args.join(' ')}" did not start.`);
    await sleep(20);
  }
  return { ...child, url, request };
}

const counter = (pid: number, file: string, name: string): number =>
  Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(readFileSync(`/proc/${pid}/${file}`, 'utf8'))?.[1]);

export const peakMegabytes = (pid: number): number => (counter(pid, 'status', 'VmHWM') * 1024) / 1e6;

/** What it has written, or what the kernel has passed to the disk for it, whichever is more. */
export const megabytesWritten = (pid: number): number =>
  Math.max(counter(pid, 'io', 'wchar'), counter(pid, 'io', 'write_bytes')) / 1e6;

/** Of all its threads. */
export function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

/** Runs a command to its end. */
export async function costOf(args: string[]): Promise<{ seconds: number; megabytes: number }> {
  const [began, child] = [performance.now(), start(MAIN, args)];
  let megabytes = 0;
  const watch = setInterval(() => {
    if (child.process.exitCode === null) megabytes = peakMegabytes(child.pid) || megabytes;
  }, 20);
  const [status] = await child.ended.finally(() => clearInterval(watch));
  if (status !== 0) throw new Error(`"${args.join(' ')}" failed.`);
  return { seconds: (performance.now() - began) / 1000, megabytes };
}
