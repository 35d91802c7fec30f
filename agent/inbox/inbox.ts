import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { FileError } from '../../firmware-bridge/files/file-error.ts';
import { Health, type Status } from '../health.ts';
import type { ImportedFiles } from '../store/imported-files.ts';
import type { Importer, ImportResult } from './importer.ts';
import { dataFiles, looksWhole, versionOf, writeReport } from './inbox-files.ts';
import { OPTIONS_ADVICE, optionsFor, ownOptionsPath, sharedSettingsPaths } from './inbox-options.ts';

/** In ms. A file must rest for `settle`, or for `settleIfCut` where it stops inside a line. */
export const INBOX_TIMES = { scan: 2000, settle: 3000, settleIfCut: 30_000, retry: 600_000 };

export interface InboxParts {
  folder: string;
  importer: Importer;
  strings: string[];
  imported(): ImportedFiles;
  log: Logger;
  /** A monotonic clock, in ms. */
  now?(): number;
}

export interface InboxState extends Status {
  folder: string;
  refused: { file: string; problem: string }[];
}

/** A file that is not imported as it now is. `version` covers its settings too. */
interface Pending {
  version: string;
  readyAt: number;
  isCut?: boolean;
  problem?: string;
}

/** The watched folder. It is scanned, since network shares send no events. Users' files are only ever read. */
export class Inbox {
  private readonly parts: InboxParts;
  private readonly now: () => number;
  private readonly health: Health;
  private readonly pending = new Map<string, Pending>();
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;

  constructor(parts: InboxParts) {
    this.parts = parts;
    this.now = parts.now ?? (() => performance.now());
    this.health = new Health(`The watched folder ${parts.folder}`, parts.log);
  }

  get state(): InboxState {
    const refused = [...this.pending].flatMap(([file, { problem }]) => (problem ? { file, problem } : []));
    return { folder: this.parts.folder, ...this.health.current, refused };
  }

  start(): void {
    const { signal } = this.stopping;
    this.running = (async () => {
      while (!signal.aborted) {
        await this.scan();
        await sleep(INBOX_TIMES.scan, null, { signal }).catch(() => {});
      }
    })();
  }

  /** An import that is under way is ended, and is completed at the next start. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  /** Imports each file that is ready. It never rejects. */
  async scan(): Promise<void> {
    const { folder } = this.parts;
    try {
      const imported = this.parts.imported();
      await mkdir(folder, { recursive: true });
      const names = new Set(await dataFiles(folder));
      const versions = imported.versions();
      for (const name of versions.keys()) if (!names.has(name)) imported.forget(name);
      for (const name of this.pending.keys()) if (!names.has(name)) this.pending.delete(name);
      for (const name of names) if (!this.stopping.signal.aborted) await this.consider(name, versions.get(name));
      this.health.succeeded();
    } catch (error) {
      this.health.failed(
        `Its files are not being imported (${(error as Error).message}). Check the folder and its disk.`,
      );
    }
  }

  private async consider(name: string, importedVersion: string | undefined): Promise<void> {
    const { folder } = this.parts;
    const path = join(folder, name);
    const versionOfAll = async (paths: string[]): Promise<string> => (await Promise.all(paths.map(versionOf))).join();
    // A folder's new settings are for the files to come: under them, an imported file would be stored a second way.
    const ownVersion = await versionOfAll([path, ownOptionsPath(folder, name)]);
    if (ownVersion === importedVersion) return void this.pending.delete(name);
    const version = `${ownVersion},${await versionOfAll(sharedSettingsPaths(folder, name))}`;
    const pending = this.pending.get(name);
    if (pending?.version !== version)
      return void this.pending.set(name, { version, readyAt: this.now() + INBOX_TIMES.settle });
    if (this.now() < pending.readyAt) return;
    // A file that cannot be opened goes on, for the import to say why.
    if (!pending.isCut && !(await looksWhole(path).catch(() => true))) {
      pending.isCut = true;
      pending.readyAt += INBOX_TIMES.settleIfCut - INBOX_TIMES.settle;
      return;
    }

    const result = await this.import(name);
    if (this.stopping.signal.aborted) return;
    if (result.status === 'imported') {
      this.parts.imported().record(name, ownVersion);
      this.pending.delete(name);
    } else {
      pending.problem = result.report;
      pending.readyAt = this.now() + (result.status === 'failed' ? INBOX_TIMES.retry : Number.POSITIVE_INFINITY);
    }
    await this.announce(path, result);
  }

  private async import(name: string): Promise<ImportResult> {
    const { folder, importer, strings } = this.parts;
    const { signal } = this.stopping;
    try {
      const options = await optionsFor(folder, name, strings);
      signal.throwIfAborted();
      return await importer(join(folder, name), options, signal);
    } catch (error) {
      return { status: error instanceof FileError ? 'refused' : 'failed', report: (error as Error).message };
    }
  }

  private async announce(path: string, { status, report }: ImportResult): Promise<void> {
    const { log } = this.parts;
    if (status === 'imported') log.info(`Imported ${path}. ${report}`);
    else log.warn(`Refused ${path}. ${report}`);
    const text = / --[a-z]/.test(report) ? `${report}\n\n${OPTIONS_ADVICE}` : report;
    await writeReport(path, status === 'imported' ? 'imported' : 'refused', text).catch((error: Error) =>
      log.warn(`No report could be written beside ${path} (${error.message}).`),
    );
  }
}
