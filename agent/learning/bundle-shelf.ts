import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { flush, writeAtomically } from '../../api/service/atomic-file.ts';
import { ServiceError } from '../../api/service/service-error.ts';
import { type Bundle, readBundle, releaseBundle, SHIPPED_BUNDLE } from '../../models/bundle/read-bundle.ts';
import { DAY } from '../../models/time.ts';

/** Bundles are named by their ids. Null is the shipped one. */
const bundleId = z.string().regex(/^[0-9a-f]{12}$/);
const choiceSchema = z.object({
  current: bundleId.nullable(),
  previous: bundleId.nullable(),
  /** Rolled back, and not to be taken from the central site again. */
  refused: z.array(bundleId),
});
export type Choice = z.infer<typeof choiceSchema>;

const CHOICE_FILE = 'choice.json';
const MOST_REFUSED = 20;

/** The bundles in a data folder, and which is in use. A swap is one rename of a small file. */
export class BundleShelf {
  private readonly folder: string;

  constructor(dataFolder: string) {
    this.folder = join(dataFolder, 'models');
  }

  get choice(): Choice {
    try {
      return choiceSchema.parse(JSON.parse(readFileSync(join(this.folder, CHOICE_FILE), 'utf8')));
    } catch {
      return { current: null, previous: null, refused: [] };
    }
  }

  /** Of the bundle in use. */
  get path(): string {
    const { current } = this.choice;
    return current === null ? SHIPPED_BUNDLE : join(this.folder, current);
  }

  /** An empty folder on the same disk, for a bundle to be written into. */
  makeStaging(): string {
    mkdirSync(this.folder, { recursive: true });
    return mkdtempSync(join(this.folder, 'staging-'));
  }

  /** Puts a staged bundle in use, once it has loaded and run. Gives its id. */
  async install(staged: string): Promise<string> {
    const bundle = await readBundle(staged);
    await releaseBundle(bundle);
    const { id } = bundle.manifest;
    const { current, refused } = this.choice;
    if (id === current) return id;
    flush(staged);
    rmSync(join(this.folder, id), { recursive: true, force: true });
    renameSync(staged, join(this.folder, id));
    this.choose({ current: id, previous: current, refused: refused.filter((other) => other !== id) });
    return id;
  }

  rollBack(): void {
    const { current, previous, refused } = this.choice;
    if (current === null)
      throw new ServiceError('no_earlier_bundle', 'The shipped models are in use, and there are none before them.');
    this.choose({ current: previous, previous: null, refused: [...refused, current].slice(-MOST_REFUSED) });
  }

  refuse(id: string): void {
    this.choose({ ...this.choice, refused: [...this.choice.refused, id].slice(-MOST_REFUSED) });
  }

  /** The bundle in use. One that does not load is rolled back, down to the shipped one. */
  async load(onRollback: (why: string) => void): Promise<Bundle> {
    const { current, previous } = this.choice;
    for (const id of [current, previous]) {
      if (id === null) break;
      try {
        return await readBundle(join(this.folder, id));
      } catch (error) {
        onRollback(`The earlier models are back in use. ${(error as Error).message}`);
        try {
          this.rollBack();
        } catch {
          // On a read-only disk the same is found again at the next start.
        }
      }
    }
    return readBundle();
  }

  private choose(choice: Choice): void {
    writeAtomically(join(this.folder, CHOICE_FILE), JSON.stringify(choice));
    for (const name of readdirSync(this.folder)) {
      const path = join(this.folder, name);
      // Another process may be writing into a staging folder.
      const isInUse =
        [CHOICE_FILE, choice.current, choice.previous].includes(name) ||
        (name.startsWith('staging-') && existsSync(path) && Date.now() - statSync(path).mtimeMs < DAY);
      if (!isInUse) rmSync(path, { recursive: true, force: true });
    }
  }
}
