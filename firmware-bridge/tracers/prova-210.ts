import { pause, within } from '../bus/deadline.ts';
import type { Link } from '../bus/link.ts';
import { DeviceError } from '../device-error.ts';
import type { IvPoint } from '../samples.ts';
import { Inbox } from './inbox.ts';
import {
  BLOCK_BYTES,
  COMMANDS,
  decodeCurveBlock,
  HELLO_REPLY,
  LEADS_NOT_CONNECTED,
  SCAN_ACCEPTED,
  SHORTEST_SETUP_REPLY,
} from './prova-210-protocol.ts';

/** The rig that the protocol comes from holds each level of the wake signal this long, and repeats its hello as often. */
const STEP_MS = 500;
/** A scan takes up to 30 s, three times the default timeout, before the first byte of its block. */
const TIMEOUTS_PER_SCAN = 3;

const CHECK_DEVICE = 'Check that it is a PROVA 210, at 19200 baud.';

/** One sweep's dialogue. Nothing after the hello is repeated: each scan shorts the module, and is the caller's choice. */
class Dialogue {
  readonly #link: Link;
  readonly #inbox: Inbox;
  readonly #timeoutMs: number;
  readonly #name: string;

  constructor(link: Link, timeoutMs: number) {
    this.#link = link;
    this.#inbox = new Inbox(link);
    this.#timeoutMs = timeoutMs;
    this.#name = `The tracer at ${link.name}`;
  }

  async #wake(): Promise<void> {
    const { transport, signal } = this.#link;
    for (const high of [false, true]) {
      if ((await within(transport.setControlLines(high), this.#timeoutMs, signal)) === true)
        await pause(STEP_MS, signal);
    }
  }

  async greet(): Promise<void> {
    await this.#wake();
    const giveUpAt = performance.now() + this.#timeoutMs;
    let heardSomething = false;
    do {
      await this.#send(COMMANDS.hello);
      const reply = await this.#inbox.take(HELLO_REPLY.length, STEP_MS);
      if (reply.equals(HELLO_REPLY)) return;
      heardSomething ||= reply.length > 0;
    } while (performance.now() < giveUpAt);
    if (heardSomething)
      throw new DeviceError('bad_reply', `${this.#name} answers its greeting wrongly. ${CHECK_DEVICE}`);
    throw this.#silence('its greeting');
  }

  async setUp(): Promise<void> {
    await this.#send(COMMANDS.setup);
    const reply = await this.#inbox.take(SHORTEST_SETUP_REPLY, this.#timeoutMs);
    if (reply.length < SHORTEST_SETUP_REPLY) throw this.#silence('the setup line');
  }

  async startScan(): Promise<void> {
    await this.#send(COMMANDS.autoScan);
    const first = await this.#inbox.take(1, this.#timeoutMs);
    if (first.length === 0) throw this.#silence('the scan command');
    if (first.equals(LEADS_NOT_CONNECTED)) {
      throw new DeviceError(
        'leads_not_connected',
        `${this.#name} finds its leads not connected. Clip them to the module.`,
      );
    }
    const reply = Buffer.concat([first, await this.#inbox.take(1, this.#timeoutMs)]);
    if (!reply.equals(SCAN_ACCEPTED)) {
      throw new DeviceError(
        'bad_reply',
        `${this.#name} answers a scan with 0x${reply.toString('hex')}. ${CHECK_DEVICE}`,
      );
    }
  }

  async readCurve(): Promise<IvPoint[]> {
    const first = await this.#inbox.take(1, TIMEOUTS_PER_SCAN * this.#timeoutMs);
    if (first.length === 0) throw this.#silence('with a curve');
    const block = Buffer.concat([first, await this.#inbox.take(BLOCK_BYTES - 1, this.#timeoutMs)]);
    if (block.length < BLOCK_BYTES) {
      throw new DeviceError(
        'bad_reply',
        `${this.#name} sent ${block.length} of a curve's ${BLOCK_BYTES} bytes. Check its cable and battery, and sweep again.`,
      );
    }
    return decodeCurveBlock(block, this.#name);
  }

  /** Replies have no terminator, so silence is the only sign that the last one is over. */
  async #send(command: string): Promise<void> {
    await this.#inbox.discard(STEP_MS, this.#timeoutMs);
    this.#link.signal.throwIfAborted();
    this.#link.transport.stream.write(command);
  }

  #silence(what: string): DeviceError {
    return new DeviceError(
      'timeout',
      `${this.#name} did not answer ${what}. Check that it is switched on and plugged in.`,
    );
  }
}

/** Makes sure that a PROVA 210 answers. It sends the hello and nothing else. */
export async function greetProva210(link: Link, timeoutMs: number): Promise<void> {
  await new Dialogue(link, timeoutMs).greet();
}

/** Runs an automatic scan over a link that nothing else has used. */
export async function sweepProva210(link: Link, timeoutMs: number): Promise<IvPoint[]> {
  const dialogue = new Dialogue(link, timeoutMs);
  await dialogue.greet();
  await dialogue.setUp();
  await dialogue.startScan();
  return dialogue.readCurve();
}
