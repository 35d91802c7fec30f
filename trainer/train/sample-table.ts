import type { Random } from '../random.ts';

/** Where and when a sample was taken, and what a technician said of it. */
export interface SampleTag {
  /** Milliseconds since 1970. */
  time: number;
  /** Its date at the site. */
  day: string;
  string: string;
  label: string | null;
}

export interface Row extends SampleTag {
  /** Where its input lies in the table. */
  slot: number;
}

/** Inputs in memory that worker threads read without a copy. */
export interface SharedInputs {
  width: number;
  blocks: Float32Array[];
}

const BLOCK_SLOTS = 4096;
/** More teach the models nothing new, and a month of one large site's readings is millions. */
export const MOST_UNLABELLED = 200_000;

export function inputAt({ width, blocks }: SharedInputs, slot: number): Float32Array {
  const start = (slot % BLOCK_SLOTS) * width;
  return blocks[Math.floor(slot / BLOCK_SLOTS)].subarray(start, start + width);
}

/** One model's samples: all that have a label, and an even draw of the others. */
export class SampleTable {
  readonly inputs: SharedInputs;
  /** Kept or not. */
  unlabelledSeen = 0;
  private readonly labelled: Row[] = [];
  private readonly unlabelled: Row[] = [];
  private readonly random: Random;
  private readonly mostUnlabelled: number;

  constructor(width: number, random: Random, mostUnlabelled = MOST_UNLABELLED) {
    this.inputs = { width, blocks: [] };
    this.random = random;
    this.mostUnlabelled = mostUnlabelled;
  }

  add(tag: SampleTag, input: Float32Array): void {
    let slot = this.labelled.length + this.unlabelled.length;
    if (tag.label !== null) this.labelled.push({ ...tag, slot });
    else if (++this.unlabelledSeen <= this.mostUnlabelled) this.unlabelled.push({ ...tag, slot });
    else {
      // Reservoir sampling: each sample seen so far is equally likely to be kept.
      const replaced = this.random.integer(0, this.unlabelledSeen - 1);
      if (replaced >= this.mostUnlabelled) return;
      slot = this.unlabelled[replaced].slot;
      this.unlabelled[replaced] = { ...tag, slot };
    }
    const { width, blocks } = this.inputs;
    if (slot === blocks.length * BLOCK_SLOTS) {
      blocks.push(new Float32Array(new SharedArrayBuffer(BLOCK_SLOTS * width * Float32Array.BYTES_PER_ELEMENT)));
    }
    inputAt(this.inputs, slot).set(input);
  }

  /** By string and then by time, so that the order of the files changes nothing. */
  rows(): Row[] {
    const byString = (a: Row, b: Row): number => (a.string < b.string ? -1 : Number(a.string > b.string));
    return [...this.labelled, ...this.unlabelled].sort((a, b) => byString(a, b) || a.time - b.time || a.slot - b.slot);
  }
}

export function labelCounts(rows: SampleTag[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { label } of rows) if (label !== null) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}
