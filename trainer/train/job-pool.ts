import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { mean } from '../../models/numeric.ts';
import type { Job, JobMessage, JobOutcome } from './job.ts';

/** Runs each job in a thread of its own, one a core. A thread's end frees all that its model took. */
export class JobPool {
  private readonly limit = pLimit(availableParallelism());
  private readonly workers = new Set<Worker>();
  /** The share of each job that is done. */
  private readonly shares: number[] = [];
  private readonly onProgress: (done: number) => void;

  constructor(onProgress: (done: number) => void) {
    this.onProgress = onProgress;
  }

  run(job: Job): Promise<JobOutcome> {
    const index = this.shares.push(0) - 1;
    return this.limit(async () => {
      const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: job });
      let outcome: JobOutcome | undefined;
      worker.on('message', (message: JobMessage) => {
        if (!('done' in message)) outcome = message;
        this.shares[index] = 'done' in message ? message.done : 1;
        this.onProgress(mean(this.shares));
      });
      this.workers.add(worker);
      await once(worker, 'exit').finally(() => this.workers.delete(worker));
      if (!outcome) throw new Error(`The thread that trained ${job.model} ended with no result.`);
      return outcome;
    });
  }

  /** Drops the jobs that wait, and ends those that run. */
  async stop(): Promise<void> {
    this.limit.clearQueue();
    await Promise.all([...this.workers].map((worker) => worker.terminate()));
  }
}
