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

  /** Takes `count` bytes as soon as they are there, or fewer once nothing has come for `silenceMs`. */
  async take(count: number, silenceMs: number): Promise<Buffer> {
    while (this.#bytes.length < count) {
      const arrival = new Promise<void>((resolve) => {
        this.#onArrival = resolve;
      });
      if ((await within(arrival, silenceMs, this.#link.signal)) === EXPIRED) break;
    }
    const taken = this.#bytes.subarray(0, count);
    this.#bytes = this.#bytes.subarray(count);
    return taken;
  }

  /** Throws away what has come, and what comes until the link has been silent for `quietMs`. */
  async discard(quietMs: number, patienceMs: number): Promise<void> {
    await this.#link.awaitSilence(quietMs, patienceMs);
    this.#bytes = Buffer.alloc(0);
  }
}
