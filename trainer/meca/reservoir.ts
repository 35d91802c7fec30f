import type { Random } from '../random.ts';

/** An even random sample of a stream of any length, in random order. */
export class Reservoir<T> {
  readonly items: T[] = [];
  private readonly capacity: number;
  private readonly random: Random;
  private seen = 0;

  constructor(capacity: number, random: Random) {
    this.capacity = capacity;
    this.random = random;
  }

  add(item: T): void {
    const place = this.random.integer(0, this.seen++);
    if (place >= this.capacity) return;
    if (this.items.length < this.capacity) this.items.push(this.items[place]);
    this.items[place] = item;
  }
}
