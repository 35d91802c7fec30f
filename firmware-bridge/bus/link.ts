import type { Duplex } from 'node:stream';
import type { TcpAddress } from '../address.ts';
import { DeviceError } from '../device-error.ts';
import { pause, within } from './deadline.ts';

export interface TcpEndpoint extends TcpAddress {
  kind: 'tcp';
  /** As the user wrote it, for messages. */
  name: string;
  /** A gateway that passes bytes to a serial line unchanged. */
  transparent?: boolean;
}

export interface SerialEndpoint {
  kind: 'serial';
  /** The port's path. */
  name: string;
  baud: number;
  parity: 'none' | 'even' | 'odd';
  stopBits?: 1 | 2;
}

export type Endpoint = TcpEndpoint | SerialEndpoint;

/** What differs between a socket and a serial port. */
export interface Transport {
  stream: Duplex;
  release(): Promise<void>;
  /** Sets DTR and RTS. False where there are no such lines: a socket, a pseudo-terminal. */
  setControlLines(high: boolean): Promise<boolean>;
}

/** A driver can hang in close() once its adapter has been pulled. */
const RELEASE_MS = 2000;

/** One open connection. It is never reopened: its bus makes a new one. */
export class Link {
  readonly name: string;
  readonly transport: Transport;
  readonly #ended = new AbortController();
  #lastByteAt = Number.NEGATIVE_INFINITY;
  #bytesReceived = 0;
  #released: Promise<unknown> | undefined;

  constructor(name: string, transport: Transport) {
    this.name = name;
    this.transport = transport;
    transport.stream.on('data', (chunk: Buffer) => {
      this.#bytesReceived += chunk.length;
      this.#lastByteAt = performance.now();
    });
    for (const event of ['error', 'end', 'close']) transport.stream.on(event, () => void this.close());
  }

  /** Aborts, with a DeviceError as its reason, when the link is lost or closed. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  get bytesReceived(): number {
    return this.#bytesReceived;
  }

  /** Waits until no byte has come for `quietMs`. Rejects when that takes more than `patienceMs` longer. */
  async awaitSilence(quietMs: number, patienceMs: number): Promise<void> {
    const giveUpAt = performance.now() + quietMs + patienceMs;
    for (let now = performance.now(); now < this.#lastByteAt + quietMs; now = performance.now()) {
      if (now > giveUpAt) {
        throw new DeviceError(
          'bad_reply',
          `${this.name} never falls silent. Check for another logger on the same wires, and for electrical noise.`,
        );
      }
      await pause(Math.ceil(this.#lastByteAt + quietMs - now), this.signal);
    }
  }

  /** Rejects whatever waits on the link with `reason`, and resolves once the port is free. */
  async close(reason?: DeviceError): Promise<void> {
    this.#ended.abort(
      reason ??
        new DeviceError(
          'disconnected',
          `The link to ${this.name} was lost. Check the cable and the power, and that no other client holds the device.`,
        ),
    );
    this.#released ??= within(this.transport.release(), RELEASE_MS);
    await this.#released;
  }
}
