import { pause } from '../bus/deadline.ts';
import type { Endpoint, Link } from '../bus/link.ts';
import { DeviceError } from '../device-error.ts';
import { REQUEST_BYTES, sortTraffic } from './rtu-frames.ts';

const MOST_BYTES_KEPT = 4096;
/** An adapter's echo can come late. */
const OWN_REQUESTS_KEPT = 32;
/** Loggers poll at least this often. Traffic further apart is taken as unrelated. */
const LONGEST_POLL_INTERVAL_MS = 900_000;

/**
 * Listens for a second master on an RS-485 bus. Two masters garble each other's frames, and each can take the
 * other's replies for its own.
 */
export class OtherMaster {
  readonly #endpoint: Endpoint;
  #heard = Buffer.alloc(0);
  #lastByteAt = 0;
  #ownRequests: Buffer[] = [];
  #lastTraffic: { at: number; longestGapMs: number } | null = null;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
  }

  /** Starts on a new link. Before the first request ever, it takes `listenMs` to do nothing else. */
  async listen(link: Link, listenMs: number): Promise<void> {
    link.transport.stream.on('data', (chunk: Buffer) => {
      this.#heard = Buffer.concat([this.#heard, chunk]).subarray(-MOST_BYTES_KEPT);
      this.#lastByteAt = performance.now();
    });
    if (this.#ownRequests.length === 0 && listenMs > 0) await pause(listenMs, link.signal);
  }

  noteOwnRequest(request: Buffer): void {
    this.#ownRequests = [...this.#ownRequests, request].slice(-OWN_REQUESTS_KEPT);
  }

  /** Throws until the bus has been free for `listenMs`, and for twice the other master's longest pause. */
  throwIfPresent(listenMs: number): void {
    if (this.#takeTraffic()) {
      const gapMs = this.#lastByteAt - (this.#lastTraffic?.at ?? Number.NEGATIVE_INFINITY);
      const longestGapMs = gapMs > LONGEST_POLL_INTERVAL_MS ? 0 : Math.max(gapMs, this.#lastTraffic?.longestGapMs ?? 0);
      this.#lastTraffic = { at: this.#lastByteAt, longestGapMs };
    } else if (!this.#lastTraffic) return;
    else if (performance.now() - this.#lastTraffic.at >= Math.max(listenMs, 2 * this.#lastTraffic.longestGapMs)) return;
    throw new DeviceError(
      'bus_busy',
      `${this.#endpoint.name} is busy: another master, such as a data logger, is using this RS-485 bus, so Stringwatch sends nothing. ` +
        "Use a second port of the device, or the logger's Modbus TCP. If there is no logger, check the wiring for noise.",
    );
  }

  #takeTraffic(): boolean {
    const { requests, strayBytes } = sortTraffic(this.#heard);
    this.#heard = Buffer.alloc(0);
    if (requests.some((request) => !this.#ownRequests.some((own) => own.equals(request)))) return true;
    // A master at another baud rate is heard as noise. So are our own damaged replies, and a gateway's greeting.
    return this.#endpoint.kind === 'serial' && this.#ownRequests.length === 0 && strayBytes >= REQUEST_BYTES;
  }
}
