import { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';

const EXCEPTION_FLAG = 0x80;
/** Unit, function, byte count or exception code, and two CRC bytes. */
const FRAME_OVERHEAD = 5;
/** Room for an echo, a late reply and the reply itself. */
const MOST_BYTES_KEPT = 1024;

/** The frame that has the shape of an answer to this read, once it is whole. Its CRC is still to be checked. */
export function findReply(request: Buffer, received: Buffer): Buffer | null {
  // Some RS-485 adapters hear their own request.
  const echoed = request.subarray(0, received.length).equals(received.subarray(0, request.length));
  const [unit, functionCode] = request;
  const dataBytes = 2 * request.readUInt16BE(4);
  for (let start = echoed ? request.length : 0; start + FRAME_OVERHEAD <= received.length; start++) {
    const isException = received[start + 1] === (functionCode | EXCEPTION_FLAG);
    const isData = received[start + 1] === functionCode && received[start + 2] === dataBytes;
    if (received[start] !== unit || !(isException || isData)) continue;
    const end = start + FRAME_OVERHEAD + (isData ? dataBytes : 0);
    return end <= received.length ? received.subarray(start, end) : null;
  }
  return null;
}

/**
 * A port for modbus-serial that carries RTU reads over any byte stream. The library's own buffered port keeps
 * stale bytes from one request to the next, and takes an echo or a late frame of another length for the reply.
 */
export class RtuPort extends EventEmitter {
  readonly isOpen = true;
  readonly #stream: Duplex;
  #request: Buffer | null = null;
  #received = Buffer.alloc(0);

  constructor(stream: Duplex) {
    super();
    this.#stream = stream;
    stream.on('data', (chunk: Buffer) => this.#receive(chunk));
  }

  open(done: () => void): void {
    done();
  }

  write(request: Buffer): void {
    this.#request = request;
    this.#received = Buffer.alloc(0);
    this.#stream.write(request);
  }

  #receive(chunk: Buffer): void {
    if (!this.#request) return;
    this.#received = Buffer.concat([this.#received, chunk]).subarray(-MOST_BYTES_KEPT);
    const reply = findReply(this.#request, this.#received);
    if (!reply) return;
    this.#request = null;
    this.emit('data', reply);
  }
}
