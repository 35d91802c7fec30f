import type { Socket } from 'node:net';
import type { ModbusRTU } from 'modbus-serial/ModbusRTU.js';
import { EXPIRED, pause, within } from '../bus/deadline.ts';
import type { Endpoint, Link } from '../bus/link.ts';
import { DeviceError, hasCode } from '../device-error.ts';
import { RtuPort } from './rtu-port.ts';
import type { RegisterSpan, RegisterTable } from './unit.ts';

export interface ReadRequest extends RegisterSpan {
  unit: number;
  /** The unit's name, for messages. */
  name: string;
  table: RegisterTable;
  timeoutMs: number;
}

/** A dead peer can leave a link looking open. One silence proves nothing, and a search for SunSpec meets three. */
const SILENCES_BEFORE_RECONNECT = 4;
/** modbus-serial reuses a transaction ID after 256 requests, and would then accept a reply that is that late. */
const REQUESTS_BEFORE_ID_REUSE = 250;
/** How long RS-485 is left idle after a failure, so that a slow reply does not collide with the next request. */
const LONGEST_REST_MS = 1000;
/** Start, data, parity and stop bits: Modbus over Serial Line 1.02, 2.5.1. */
const BITS_PER_BYTE = 11;
/** That standard asks for 3.5 bytes of silence between frames; USB adapters blur it by some milliseconds. */
const FRAME_GAP = { bytes: 3.5, marginMs: 5 };

/** Modbus exception codes: Application Protocol Specification 1.1b3, section 7. */
const ILLEGAL_REQUEST = [1, 2, 3];
const GATEWAY_FAILURE = [10, 11];

function explain(cause: unknown, { name, address, count }: ReadRequest): DeviceError {
  const { modbusCode, message } = cause as { modbusCode?: number; message: string };
  if (modbusCode === undefined) {
    const cure = 'Check the wiring, termination, baud rate and parity, and that the bus has no second master.';
    return new DeviceError('bad_reply', `${name} sent a damaged reply (${message}). ${cure}`, { cause });
  }
  const exception = `Modbus exception ${modbusCode}`;
  if (ILLEGAL_REQUEST.includes(modbusCode)) {
    const registers = `registers ${address} to ${address + count - 1}`;
    return new DeviceError('refused', `${name} refuses ${registers} (${exception}). Check the profile and the unit.`);
  }
  if (GATEWAY_FAILURE.includes(modbusCode)) {
    return new DeviceError('timeout', `${name} does not answer its gateway (${exception}). Check its unit and power.`);
  }
  return new DeviceError('device_failure', `${name} is busy or has failed (${exception}). If it lasts, restart it.`);
}

/**
 * Modbus over one link, one request at a time. The link and all deadlines stay in our hands, because modbus-serial
 * leaves requests pending when its peer goes away, and its close() may never settle.
 */
export class ModbusSession {
  readonly link: Link;
  readonly #client: ModbusRTU;
  /** Null on TCP, where frames need no gaps between them. */
  readonly #byteMs: number | null;
  #silencesInARow = 0;
  #requestsSinceFirstSilence = 0;
  #restUntil = 0;

  private constructor(link: Link, client: ModbusRTU, byteMs: number | null) {
    this.link = link;
    this.#client = client;
    this.#byteMs = byteMs;
    // The link reports its own errors, but an unheard one would end the process.
    client.on('error', () => {});
  }

  static async start(link: Link, endpoint: Endpoint): Promise<ModbusSession> {
    // The package's typings declare an ES default export, but it is the CommonJS class itself.
    const Client = (await import('modbus-serial')).default as unknown as typeof ModbusRTU;
    link.signal.throwIfAborted();
    const { stream } = link.transport;
    if (endpoint.kind === 'serial') {
      const client = new Client(new RtuPort(stream));
      client.open();
      return new ModbusSession(link, client, (1000 * BITS_PER_BYTE) / endpoint.baud);
    }
    const client = new Client();
    // Over a connected socket this finishes at once. If the socket has just died, the link says so on the next read.
    client.linkTCP(stream as Socket, { port: endpoint.port }, () => {});
    return new ModbusSession(link, client, null);
  }

  async read(request: ReadRequest): Promise<Buffer> {
    if (this.#byteMs !== null) {
      const restMs = this.#restUntil - performance.now();
      if (restMs > 0) await pause(restMs, this.link.signal);
      await this.link.awaitSilence(FRAME_GAP.bytes * this.#byteMs + FRAME_GAP.marginMs, request.timeoutMs);
    }
    try {
      return await this.#exchange(request);
    } catch (error) {
      if (hasCode(error, 'timeout', 'bad_reply')) {
        this.#restUntil = performance.now() + Math.min(request.timeoutMs, LONGEST_REST_MS);
      }
      // A TCP stream that is out of step never finds the start of a frame again.
      if (hasCode(error, 'bad_reply') && this.#byteMs === null) await this.link.close();
      throw error;
    } finally {
      const idsRunOut = this.#byteMs === null && this.#requestsSinceFirstSilence >= REQUESTS_BEFORE_ID_REUSE;
      if (idsRunOut || this.#silencesInARow >= SILENCES_BEFORE_RECONNECT) await this.link.close();
    }
  }

  async #exchange(request: ReadRequest): Promise<Buffer> {
    const { unit, name, table, address, count, timeoutMs } = request;
    this.link.signal.throwIfAborted();
    if (this.#requestsSinceFirstSilence > 0) this.#requestsSinceFirstSilence++;
    this.#client.setID(unit);
    const answered = this.#client[table === 'holding' ? 'readHoldingRegisters' : 'readInputRegisters'](address, count);
    const outcome = answered.then(
      ({ buffer }) => (buffer.length === 2 * count ? buffer : explain(new Error('wrong byte count'), request)),
      (cause: unknown) => explain(cause, request),
    );
    const transferMs = 2 * count * (this.#byteMs ?? 0);
    const reply = await within(outcome, timeoutMs + transferMs, this.link.signal);
    if (reply === EXPIRED) {
      this.#silencesInARow++;
      this.#requestsSinceFirstSilence ||= 1;
      const checks = this.#byteMs === null ? 'its unit number' : 'its unit number, baud rate, parity and A/B wires';
      throw new DeviceError(
        'timeout',
        `${name} did not answer within ${timeoutMs / 1000} s. It may be asleep; if not, check ${checks}.`,
      );
    }
    this.#silencesInARow = 0;
    if (reply instanceof DeviceError) throw reply;
    return reply;
  }
}
