import { BadRow, FileError, quoted } from './file-error.ts';
import type { ReadOptions } from './read-options.ts';
import type { Sheet } from './sheet.ts';

const MAX_PROBLEMS_BEFORE_A_SAMPLE = 10_000;

/** Reports skipped rows. It holds them until the first sample, so that a file that is wrong throughout is one error. */
export class SkipLog {
  readonly #sheet: Sheet;
  readonly #options: ReadOptions;
  #held: { line: number; message: string }[] | null = [];

  constructor(sheet: Sheet, options: ReadOptions) {
    this.#sheet = sheet;
    this.#options = options;
  }

  /** Any error but a BadRow is thrown on. */
  skip(line: number, error: unknown): void {
    if (!(error instanceof BadRow)) throw error;
    const problem = { line, message: error.message };
    if (!this.#held) this.#report(problem);
    else if (this.#held.push(problem) >= MAX_PROBLEMS_BEFORE_A_SAMPLE) this.finish();
  }

  /** What `read` gives for each of a row's sources. A problem that several of them share is reported once. */
  attempt<Source, Result>(line: number, sources: Source[], read: (source: Source) => Result): Result[] {
    const results: Result[] = [];
    let reported: string | undefined;
    for (const source of sources) {
      try {
        results.push(read(source));
        this.foundSample();
      } catch (error) {
        if ((error as Error).message !== reported) this.skip(line, error);
        reported = (error as Error).message;
      }
    }
    return results;
  }

  foundSample(): void {
    for (const problem of this.#held ?? []) this.#report(problem);
    this.#held = null;
  }

  finish(): void {
    if (!this.#held?.length) return;
    const [{ line, message }] = this.#held;
    throw new FileError('no_usable_rows', this.#sheet.path, line, `${message} No usable row was found.`);
  }

  #report({ line, message }: { line: number; message: string }): void {
    const { name } = this.#sheet;
    this.#options.onSkip({ line, message: name === null ? message : `on sheet ${quoted(name)}, ${message}` });
  }
}
