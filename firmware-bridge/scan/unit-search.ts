import { pause, within } from '../bus/deadline.ts';
import type { Link } from '../bus/link.ts';
import type { LinkSettings } from '../device.ts';
import { hasCode } from '../device-error.ts';
import { OtherMaster } from '../modbus/other-master.ts';
import { resolveEndpoint } from '../settings.ts';
import { onOwnLink } from './own-hub.ts';
import { type Framing, PROBES, type Probe, probeFrame, takeReplies } from './probe-frames.ts';

export interface SearchPlan {
  /** The likeliest first. */
  units: number[];
  /** For each answer. A later one still counts, because it names its unit. */
  waitMs: number;
  /** How long to go on, given the units that have answered. */
  budgetMs(answered: number[]): number;
  onProbe(unit: number): void;
}

/** A gateway's way of saying that nothing is there: Modbus Application Protocol Specification 1.1b3, section 7. */
const GATEWAY_FAILURES = [10, 11];
/** Some inverters take over half a second to answer. */
const LAST_WAIT_MS = 700;
/** 3.5 bytes at 2400 baud, the least gap between frames. */
const FRAME_GAP_MS = 16;
/** More like answers than this, from nearly every unit asked, come from one device that ignores the unit. */
const ANY_UNIT = { fewest: 16, share: 0.9 };
/** With this few units there is time for every probe. */
const FEW_UNITS = 4;

/**
 * Finds the units that answer on one line. The hub's own reads would rest and reconnect after each silence, which
 * is right for polling but makes a search take many minutes.
 */
export class UnitSearch {
  /** In the order asked. */
  readonly asked: number[] = [];
  /** Zero once the device has hung up during the pause. */
  connectPauseSeconds: number;
  readonly #settings: LinkSettings;
  readonly #plan: SearchPlan;
  readonly #framing: Framing;
  /** By unit and then function code: the exception, or null for data. */
  readonly #answers = new Map<number, Record<number, number | null>>();
  #spentMs = 0;

  constructor(settings: LinkSettings, plan: SearchPlan) {
    this.#settings = settings;
    this.#plan = plan;
    this.#framing = settings.serial || settings.transparent ? 'rtu' : 'tcp';
    this.connectPauseSeconds = settings.connectPauseSeconds ?? 0;
  }

  /** The units that answered, where one stands for all those of a device that answers to any. */
  async run(): Promise<number[]> {
    while (this.#hasMore()) {
      const askedBefore = this.asked.length;
      await onOwnLink(this.#settings, (link) => this.#search(link)).catch((error: unknown) => {
        // Some devices hang up on a unit that is not theirs, and some on an idle connection.
        if (this.#settings.serial || !hasCode(error, 'disconnected')) throw error;
        if (this.asked.length === askedBefore) this.connectPauseSeconds = 0;
        this.#spentMs += this.#plan.waitMs + 1000 * this.connectPauseSeconds;
      });
    }
    const answered = this.#answered();
    const manner = (unit: number): string => JSON.stringify(this.#answers.get(unit));
    return answered.filter((unit) => {
      const alike = answered.filter((other) => manner(other) === manner(unit));
      return alike[0] === unit || alike.length < Math.max(ANY_UNIT.fewest, ANY_UNIT.share * this.asked.length);
    });
  }

  #answered(): number[] {
    return this.asked.filter((unit) => this.#answers.has(unit));
  }

  #hasMore(): boolean {
    return this.asked.length < this.#plan.units.length && this.#spentMs < this.#plan.budgetMs(this.#answered());
  }

  async #search(link: Link): Promise<void> {
    const { units, waitMs, onProbe } = this.#plan;
    const otherMaster = new OtherMaster(resolveEndpoint(this.#settings));
    const awaitReply = this.#listen(link);
    if (this.#framing === 'rtu') await otherMaster.listen(link, 0);
    await pause(1000 * this.connectPauseSeconds, link.signal);

    const send = async (unit: number, probe: Probe): Promise<void> => {
      if (this.#framing === 'rtu') {
        await link.awaitSilence(FRAME_GAP_MS, LAST_WAIT_MS).finally(() => otherMaster.throwIfPresent(0));
      }
      const frame = probeFrame(this.#framing, unit, probe);
      otherMaster.noteOwnRequest(frame);
      const sentAt = performance.now();
      link.transport.stream.write(frame);
      await within(awaitReply(unit), waitMs, link.signal);
      this.#spentMs += Math.min(performance.now() - sentAt, waitMs);
    };
    while (this.#hasMore()) {
      const unit = units[this.asked.length];
      this.asked.push(unit);
      onProbe(unit);
      await send(unit, PROBES[0]);
      // A few devices ignore a read of registers that they lack.
      if (this.#answers.has(unit) || unit === 1 || units.length <= FEW_UNITS) await send(unit, PROBES[1]);
    }
    await pause(LAST_WAIT_MS, link.signal);
    otherMaster.throwIfPresent(0);
  }

  /** Notes every reply on the link. Gives a function that waits for the next one from a unit. */
  #listen(link: Link): (unit: number) => Promise<void> {
    let unfinished: Buffer = Buffer.alloc(0);
    const waiting = new Map<number, () => void>();
    link.transport.stream.on('data', (chunk: Buffer) => {
      const { replies, rest } = takeReplies(this.#framing, Buffer.concat([unfinished, chunk]));
      unfinished = rest;
      for (const { unit, functionCode, exception } of replies) {
        if (!GATEWAY_FAILURES.includes(exception ?? 0)) {
          this.#answers.set(unit, { ...this.#answers.get(unit), [functionCode]: exception });
        }
        waiting.get(unit)?.();
      }
    });
    return (unit) => new Promise((resolve) => waiting.set(unit, resolve));
  }
}
