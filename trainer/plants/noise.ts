import { Random } from '../random.ts';

/**
 * The random numbers of one named part of a plant. Each part draws the same count whatever state it is in, so that
 * two runs of a plant differ only by what was changed in its design.
 */
export function streamOf(seed: number, name: string): Random {
  // FNV-1a.
  let hash = 0x811c9dc5;
  for (const letter of `${seed} ${name}`) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return new Random(hash);
}

/** Noise of unit variance that forgets its past over `memory` ms. */
export class Wander {
  value: number;
  private readonly random: Random;
  private readonly memory: number;

  constructor(random: Random, memory: number) {
    [this.random, this.memory, this.value] = [random, memory, random.normal()];
  }

  advance(elapsed: number): number {
    const kept = Math.exp(-elapsed / this.memory);
    this.value = kept * this.value + this.random.normal(0, Math.sqrt(1 - kept * kept));
    return this.value;
  }
}

export function roundTo(value: number, step: number): number {
  // Dividing gives 0.3 where multiplying gives 0.30000000000000004, and adding 0 turns −0 into 0.
  return Math.round(value / step) / (1 / step) + 0;
}
