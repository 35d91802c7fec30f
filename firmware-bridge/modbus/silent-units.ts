import { pause } from '../bus/deadline.ts';
import { hasCode } from '../device-error.ts';

/** One timeout can be a lost frame. */
const TIMEOUTS_OF_A_SILENT_UNIT = 2;
/** After each wait for a silent unit, the others get this many times as long to themselves. */
const RESERVED = { factor: 3, longestMs: 10_000 };

/** Keeps the units that do not answer, however many, from using up the time of those that do. */
export class SilentUnits {
  readonly #signal: AbortSignal;
  /** By unit: its timeouts since it last answered. */
  readonly #timeouts = new Map<number, number>();
  #lastInLine: Promise<unknown> = Promise.resolve();
  #reservedUntil = 0;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  has(unit: number): boolean {
    return (this.#timeouts.get(unit) ?? 0) >= TIMEOUTS_OF_A_SILENT_UNIT;
  }

  /** Runs a unit's request: at once if it has been answering, else in line with the other silent units. */
  admit<T>(unit: number, timeoutMs: number, request: () => Promise<T>): Promise<T> {
    if (!this.has(unit)) return this.#counted(unit, request);
    const turn = this.#lastInLine.then(async () => {
      const waitMs = this.#reservedUntil - performance.now();
      if (waitMs > 0 && [...this.#timeouts.values()].includes(0)) await pause(waitMs, this.#signal);
      const startedAt = performance.now();
      try {
        return await this.#counted(unit, request);
      } finally {
        const now = performance.now();
        const wastedMs = this.has(unit) ? Math.min(now - startedAt, timeoutMs) : 0;
        this.#reservedUntil = now + Math.min(RESERVED.factor * wastedMs, RESERVED.longestMs);
      }
    });
    this.#lastInLine = turn.catch(() => {});
    return turn;
  }

  async #counted<T>(unit: number, request: () => Promise<T>): Promise<T> {
    try {
      const reply = await request();
      this.#timeouts.set(unit, 0);
      return reply;
    } catch (error) {
      if (hasCode(error, 'timeout')) this.#timeouts.set(unit, (this.#timeouts.get(unit) ?? 0) + 1);
      else if (hasCode(error, 'refused')) this.#timeouts.set(unit, 0);
      throw error;
    }
  }
}
