import type { Logger } from 'pino';
import { Health } from '../health.ts';
import { isDamage, isDiskTrouble } from './database.ts';
import { lockFolder } from './folder-lock.ts';
import { openSound, salvage } from './salvage.ts';
import { Store } from './store.ts';

/** Holds the agent's store through a full, read-only or damaged disk. Take `store` anew for each use. */
export class Keeper {
  readonly health: Health;
  readonly folder: string;
  /** An empty one in memory, while the folder cannot be opened. */
  store: Store;
  /** What the user should know, though the store works, by topic. */
  readonly warnings = new Map<string, string>();
  private readonly log: Logger;
  private unlock: () => void;
  private isOnDisk = false;

  constructor(folder: string, log: Logger) {
    [this.folder, this.log, this.health] = [folder, log, new Health('The store', log)];
    this.unlock = lockFolder(folder, 'agent');
    this.store = new Store(null, { create: true });
    try {
      this.adopt(openSound(folder));
    } catch (error) {
      if (isDiskTrouble(error)) this.fail(error);
      else {
        this.close();
        throw error;
      }
    }
  }

  /** Commits `work`, and says whether that succeeded. It never throws. */
  tryWrite(work: (store: Store) => void): boolean {
    return this.attempt(() => this.store.atomically(() => work(this.store)));
  }

  /** As `tryWrite`, for work that makes its own transactions. */
  attempt(work: () => void): boolean {
    try {
      if (!this.isOnDisk) this.reopen();
      work();
      this.health.succeeded();
      return true;
    } catch (error) {
      this.fail(error);
      if (isDamage(error)) this.replaceDamaged();
      return false;
    }
  }

  /** Takes an error of work that was not attempted through the keeper. One that is not the store's is thrown again. */
  failIfOwn(error: unknown): void {
    if (!isDamage(error) && !isDiskTrouble(error)) throw error;
    this.fail(error);
    if (isDamage(error)) this.replaceDamaged();
  }

  warn(topic: string, warning: string | null): void {
    if (warning === null) return;
    if (this.warnings.get(topic) !== warning) this.log.warn(warning);
    this.warnings.set(topic, warning);
  }

  close(): void {
    this.store.close();
    this.unlock();
  }

  private reopen(): void {
    this.unlock();
    this.unlock = lockFolder(this.folder, 'agent');
    this.adopt(openSound(this.folder));
  }

  private replaceDamaged(): void {
    this.store.close();
    [this.store, this.isOnDisk] = [new Store(null, { create: true }), false];
    try {
      this.adopt(salvage(this.folder));
    } catch (error) {
      this.fail(error);
    }
  }

  private adopt({ store, report }: ReturnType<typeof openSound>): void {
    this.store.close();
    [this.store, this.isOnDisk] = [store, true];
    this.warn('damage', report);
    this.health.succeeded();
  }

  private fail(error: unknown): void {
    const cure = 'Diagnosis goes on, and the latest readings wait in memory. Free some space, or replace the card';
    this.health.failed(`Nothing can be stored (${(error as Error).message}). ${cure}.`);
  }
}
