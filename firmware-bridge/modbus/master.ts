import type { Bus } from '../bus/bus.ts';
import type { Link } from '../bus/link.ts';
import { hasCode } from '../device-error.ts';
import { ModbusSession, type ReadRequest } from './session.ts';
import type { ModbusUnit, UnitTiming } from './unit.ts';

/** Few, so that a read of an unused length stays short enough for a small register map. */
const UNANSWERED_REMEMBERED = 6;

/** Reads the units of one bus, and sees to it that each gets the answer to its own request. */
export class ModbusMaster {
  readonly #bus: Bus;
  #session: ModbusSession | undefined;
  /** By unit, the lengths of the last reads whose replies may still come. A gateway holds them across connections. */
  readonly #unanswered = new Map<number, number[]>();

  constructor(bus: Bus) {
    this.#bus = bus;
  }

  unit(unit: number, { timeoutMs }: UnitTiming): ModbusUnit {
    const name = `Unit ${unit} at ${this.#bus.endpoint.name}`;
    return {
      name,
      connection: () => this.#bus.takeTurn(timeoutMs, async (link) => link),
      read: async (table, { address, count }) => {
        const request = { unit, name, table, address, count, timeoutMs };
        const attempt = (): Promise<Buffer> => this.#bus.takeTurn(timeoutMs, (link) => this.#read(link, request));
        try {
          return await attempt();
        } catch (error) {
          // One damaged frame, or a connection that the device had quietly dropped, says nothing about the device.
          if (!hasCode(error, 'bad_reply', 'disconnected')) throw error;
          return attempt();
        }
      },
    };
  }

  async #read(link: Link, request: ReadRequest): Promise<Buffer> {
    if (this.#session?.link !== link) this.#session = await ModbusSession.start(link, this.#bus.endpoint);
    await this.#outwaitLateReplies(this.#session, request);
    return this.#send(this.#session, request);
  }

  /**
   * An RTU reply does not name its registers, so a late one passes for the answer to any read of the same length,
   * and a gateway forwards it under the new transaction ID. A unit answers in order: once it has answered a read
   * whose length no unanswered one had, no older reply is left.
   */
  async #outwaitLateReplies(session: ModbusSession, request: ReadRequest): Promise<void> {
    const unanswered = this.#unanswered.get(request.unit);
    if (!unanswered) return;
    let count = 1;
    while (unanswered.includes(count)) count++;
    try {
      await this.#send(session, { ...request, count });
    } catch (error) {
      if (!hasCode(error, 'refused', 'device_failure')) throw error;
      // An exception has no length to tell it by, and may itself be the late reply.
      await session.link.awaitSilence(request.timeoutMs, request.timeoutMs);
    }
    this.#unanswered.delete(request.unit);
  }

  async #send(session: ModbusSession, request: ReadRequest): Promise<Buffer> {
    try {
      return await session.read(request);
    } catch (error) {
      if (!hasCode(error, 'refused', 'device_failure')) {
        const lengths = [...(this.#unanswered.get(request.unit) ?? []), request.count];
        this.#unanswered.set(request.unit, lengths.slice(-UNANSWERED_REMEMBERED));
      }
      throw error;
    }
  }
}
