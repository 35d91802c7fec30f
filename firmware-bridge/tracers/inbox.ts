import { EXPIRED, within } from '../bus/deadline.ts';
import type { Link } from '../bus/link.ts';

/** Far more than any tracer's reply. A port that babbles must not fill the memory. */
const MOST_BYTES_KEPT = 65_536;

/** Collects the bytes that arrive on a link, for protocols that are a plain dialogue. */
export class Inbox {
  readonly #link: Link;
  #bytes = Buffer.alloc(0);
  #onArrival: (() => void) | undefined;

  constructor(link: Link) {
    this.#link = link;
    link.transport.stream.on('data', (chunk: Buffer) => {
      if (this.#bytes.length < MOST_BYTES_KEPT) this.#bytes = Buffer.concat([this.#bytes, chunk]);
      this.#onArrival?.();
    });
  }

  get isEmpty(): boolean {
    return this.#bytes.length === 0;
  }

  /** Takes `count` bytes as soon as they are there, or fewer once nothing has come for `silenceMs`. */
  async take(count: number, silenceMs: number): Promise<Buffer> {
    while (this.#bytes.length < count && (await this.#arrival(silenceMs)));
    return this.#cut(count);
  }

  /** Takes a line without its ending. Null when none is whole at `giveUpAt`, by the monotonic clock. */
  async takeLine(giveUpAt: number): Promise<string | null> {
    while (!this.#bytes.includes('\n')) {
      const leftMs = giveUpAt - performance.now();
      if (leftMs <= 0 || !(await this.#arrival(leftMs))) return null;
    }
    return this.#cut(this.#bytes.indexOf('\n') + 1)
      .toString('latin1')
      .trim();
  }

  clear(): void {
    this.#bytes = Buffer.alloc(0);
  }

  /** Throws away what has come, and what comes until the link has been silent for `quietMs`. */
  async discard(quietMs: number, patienceMs: number): Promise<void> {
    await this.#link.awaitSilence(quietMs, patienceMs);
    this.clear();
  }

  #cut(count: number): Buffer {
    const taken = this.#bytes.subarray(0, count);
    this.#bytes = this.#bytes.subarray(count);
    return taken;
  }

  async #arrival(ms: number): Promise<boolean> {
    const arrival = new Promise<void>((resolve) => {
      this.#onArrival = resolve;
    });
    return (await within(arrival, ms, this.#link.signal)) !== EXPIRED;
  }
}
