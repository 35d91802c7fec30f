import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One measurement beside its target. */
export interface BenchResult {
  name: string;
  measured: string;
  /** Absent where the figure is only reported. */
  target?: { text: string; met: boolean };
}

export type Benchmark = () => Promise<BenchResult[]>;

/** The result of `work`, and the processor time that it took, which other programs disturb less than the clock. */
export async function timed<T>(work: () => Promise<T> | T): Promise<{ result: T; seconds: number }> {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6 };
}

export function atMost(name: string, value: number, limit: number, unit: string, detail = ''): BenchResult {
  const measured = `${Number(value.toPrecision(3))}${unit}${detail && ` (${detail})`}`;
  return { name, measured, target: { text: `at most ${limit}${unit}`, met: value <= limit } };
}

export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'stringwatch-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
