import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { type RetrainingOutcome, runRetraining } from '../../api/service/retraining.ts';
import { ServiceError } from '../../api/service/service-error.ts';
import type { Subcommand } from '../../api/service/subcommand.ts';
import { type Bundle, releaseBundle } from '../../models/bundle/read-bundle.ts';
import { MINUTE } from '../../models/time.ts';
import type { Journal } from '../journal.ts';
import type { Keeper } from '../store/keeper.ts';
import type { BundleShelf } from './bundle-shelf.ts';

export interface ModelsParts {
  shelf: BundleShelf;
  /** The folder that --models gave. Such a bundle is never replaced. */
  fixedFolder?: string;
  journal: Journal;
  keeper: Keeper;
  run: Subcommand;
  /** For `retrain`: the site file, the data folder and the models. */
  siteOptions(): string[];
  log: Logger;
}

export type LastRetraining = RetrainingOutcome & { time: string };

/** Keeps the monitor on the shelf's bundle, and retrains it. */
export class ModelsInUse {
  /** The trainer's last word, while it runs. */
  progress: string | null = null;
  private readonly parts: ModelsParts;
  private readonly stopping = new AbortController();
  private loadedId: string | null;
  private underWay: Promise<boolean> | null = null;

  constructor(parts: ModelsParts) {
    this.parts = parts;
    this.loadedId = parts.shelf.choice.current;
  }

  get bundle(): Bundle {
    return this.parts.journal.samples.bundle;
  }

  get isFixed(): boolean {
    return this.parts.fixedFolder !== undefined;
  }

  get canRollBack(): boolean {
    return !this.isFixed && this.loadedId !== null;
  }

  get lastRetraining(): LastRetraining | null {
    return this.parts.keeper.store.settings.get('lastRetraining');
  }

  /** Follows the shelf, which `sync` may change from another process. */
  async refresh(): Promise<void> {
    const { shelf, journal, keeper, log } = this.parts;
    if (this.isFixed || shelf.choice.current === this.loadedId) return;
    this.loadedId = shelf.choice.current;
    const [earlier, next] = [this.bundle, await shelf.load((why) => keeper.warn('models', why))];
    journal.samples.bundle = next;
    log.info(`The models are now bundle ${next.manifest.id}.`);
    // A poll may still be running on the earlier one.
    setTimeout(() => void releaseBundle(earlier), MINUTE).unref();
  }

  async rollBack(): Promise<void> {
    this.refuseIfFixed();
    this.parts.shelf.rollBack();
    await this.refresh();
  }

  /** Joins the run that is under way, if there is one. Gives whether it ran to its end. */
  retrain(): Promise<boolean> {
    this.refuseIfFixed();
    this.underWay ??= this.runOnce().finally(() => {
      [this.underWay, this.progress] = [null, null];
    });
    return this.underWay;
  }

  /** For the schedule: without a new label there is nothing to learn. */
  async retrainIfLabelled(): Promise<boolean> {
    const { settings } = this.parts.keeper.store;
    return this.isFixed || this.labelMark() === (settings.get<string>('trainedOnLabels') ?? '0 0') || this.retrain();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.underWay;
  }

  private labelMark(): string {
    const { database, settings } = this.parts.keeper.store;
    const newest = database.prepare('SELECT coalesce(max(sequence), 0) FROM labels').pluck().get();
    return `${newest} ${settings.get('labelsImported') ?? 0}`;
  }

  private refuseIfFixed(): void {
    if (this.isFixed)
      throw new ServiceError(
        'fixed_models',
        'The agent was started with --models, which fixes its bundle. Start it without.',
      );
  }

  private async runOnce(): Promise<boolean> {
    const { shelf, journal, keeper, run, siteOptions, log } = this.parts;
    this.progress = 'Starting…';
    const mark = this.labelMark();
    let [outcome, isFinished, staging]: [RetrainingOutcome, boolean, string?] = [
      { promoted: false, summary: '', report: '' },
      false,
    ];
    try {
      journal.flush();
      staging = shelf.makeStaging();
      const onProgress = (line: string): void => {
        this.progress = line;
      };
      outcome = await runRetraining(run, siteOptions(), join(staging, 'bundle'), {
        signal: this.stopping.signal,
        onProgress,
      });
      if (outcome.promoted) await shelf.install(join(staging, 'bundle'));
      await this.refresh();
      isFinished = true;
    } catch (error) {
      outcome = { ...outcome, promoted: false, summary: `Retraining did not finish: ${(error as Error).message}` };
    }
    if (staging) rmSync(staging, { recursive: true, force: true });
    log.info(outcome.summary);
    keeper.tryWrite(({ settings }) => {
      settings.set('lastRetraining', { ...outcome, time: new Date().toISOString() });
      if (isFinished) settings.set('trainedOnLabels', mark);
    });
    return isFinished;
  }
}
