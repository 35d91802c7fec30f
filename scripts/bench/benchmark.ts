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
