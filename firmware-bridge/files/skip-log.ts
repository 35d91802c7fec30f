import { BadRow, FileError } from './file-error.ts';
import type { ReadOptions } from './read-options.ts';

const MAX_PROBLEMS_BEFORE_A_SAMPLE = 10_000;

/** Reports skipped rows. It holds them until the first sample, so that a file that is wrong throughout is one error. */
export class SkipLog {
  readonly #path: string;
  readonly #options: ReadOptions;
  #held: { line: number; message: string }[] | null = [];

  constructor(path: string, options: ReadOptions) {
    this.#path = path;
    this.#options = options;
  }

  /** Any error but a BadRow is thrown on. */
  skip(line: number, error: unknown): void {
    if (!(error instanceof BadRow)) throw error;
    const problem = { line, message: error.message };
    if (!this.#held) this.#options.onSkip(problem);
    else if (this.#held.push(problem) >= MAX_PROBLEMS_BEFORE_A_SAMPLE) this.finish();
  }

  foundSample(): void {
    for (const problem of this.#held ?? []) this.#options.onSkip(problem);
    this.#held = null;
  }

  finish(): void {
    if (!this.#held?.length) return;
    const [{ line, message }] = this.#held;
    throw new FileError('no_usable_rows', this.#path, line, `${message} No usable row was found.`);
  }
}
