import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';

/** Jobs that repeat on the monotonic clock until the signal aborts. None overlaps itself, and none can end the agent. */
export class Chores {
  private readonly signal: AbortSignal;
  private readonly log: Logger;
  private readonly loops: Promise<void>[] = [];

  constructor(signal: AbortSignal, log: Logger) {
    [this.signal, this.log] = [signal, log];
  }

  every(ms: number, name: string, work: () => unknown): void {
    const { signal, log } = this;
    const loop = async (): Promise<void> => {
      for (let lastFailure = ''; !signal.aborted; await sleep(ms, null, { signal }).catch(() => {})) {
        try {
          await work();
          lastFailure = '';
        } catch (error) {
          if (String(error) !== lastFailure) log.error(`${name} failed: ${(error as Error).stack}`);
          lastFailure = String(error);
        }
      }
    };
    this.loops.push(loop());
  }

  async ended(): Promise<void> {
    await Promise.all(this.loops);
  }
}
