/** The wait before a new attempt, as a share of how long the outage has lasted: a short one ends without delay. */
const SHARE_OF_OUTAGE = 0.1;

/** Spaces out attempts to connect. It never gives up. */
export class BackOff {
  readonly #longestMs: number;
  #outage: { since: number; retryAt: number; error: Error } | null = null;

  constructor(longestMs: number) {
    this.#longestMs = longestMs;
  }

  /** Throws the last failure again while it is too early for another attempt. */
  throwIfEarly(): void {
    if (this.#outage && performance.now() < this.#outage.retryAt) throw this.#outage.error;
  }

  failed(error: Error): void {
    if (error === this.#outage?.error) return;
    const now = performance.now();
    const since = this.#outage?.since ?? now;
    this.#outage = { since, retryAt: now + Math.min(SHARE_OF_OUTAGE * (now - since), this.#longestMs), error };
  }

  succeeded(): void {
    this.#outage = null;
  }
}
