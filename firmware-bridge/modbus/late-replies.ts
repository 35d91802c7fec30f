import { hasCode } from '../device-error.ts';

/** No device or gateway holds a reply this long. */
const LONGEST_DELAY_MS = 300_000;

/** Reads `count` registers of the unit and throws their contents away. */
type Probe = (count: number) => Promise<unknown>;

/**
 * An RTU reply does not name its registers, so a late one passes for the answer to any read of the same length, and
 * a gateway forwards it under the new transaction ID. But a unit answers in order: once it has answered a read whose
 * length no unanswered one had, no older reply is left. A silent unit is sent the same short probe again and again,
 * so that the lengths in doubt stay few however long the silence lasts.
 */
export class LateReplies {
  #lengthsInDoubt = new Set<number>();
  #probeLength: number | null = null;
  #doubtedAt = 0;

  get mayCome(): boolean {
    return this.#lengthsInDoubt.size > 0;
  }

  /** Notes a read whose reply may still come. */
  expect(count: number): void {
    this.#lengthsInDoubt.add(count);
    this.#probeLength = null;
    this.#doubtedAt = performance.now();
  }

  /** Notes that a read which `outwait` let through has been answered. */
  answered(): void {
    this.#lengthsInDoubt.clear();
  }

  /** Resolves once no late reply can pass for the answer to a read of `count` registers. Rejects as `probe` does. */
  async outwait(count: number, probe: Probe, awaitSilence: () => Promise<void>): Promise<void> {
    // A device may ignore the probe itself, if that cuts a value in two. Then the real read must be tried again.
    if (this.#probeLength !== null && performance.now() - this.#doubtedAt > LONGEST_DELAY_MS) {
      this.#lengthsInDoubt = new Set([this.#probeLength]);
      if (count !== this.#probeLength) return;
    }
    while (this.#lengthsInDoubt.size > 0) {
      const length = this.#probeLength ?? this.#unusedLength();
      const isFirstOfItsLength = !this.#lengthsInDoubt.has(length);
      this.#probeLength = length;
      this.#lengthsInDoubt.add(length);
      try {
        await probe(length);
        this.#lengthsInDoubt = new Set(isFirstOfItsLength ? [] : [length]);
      } catch (error) {
        if (!hasCode(error, 'refused')) throw error;
        // A refusal has no length to tell it by. It shows that the oldest read is done with; the rest are probes.
        await awaitSilence();
        this.#lengthsInDoubt.clear();
      }
      this.#probeLength = null;
    }
  }

  #unusedLength(): number {
    let length = 1;
    while (this.#lengthsInDoubt.has(length)) length++;
    return length;
  }
}
