import { rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { z } from 'zod';
import { ServiceError } from '../../api/service/service-error.ts';
import { VERSION } from '../../api/service/version.ts';
import {
  BATCH_LIMITS,
  type Cursor,
  enrolAnswer,
  finishAnswer,
  helloAnswer,
  PROTOCOL_VERSIONS,
  STREAMS,
  type Stream,
  signedBundleSchema,
} from '../../api/sync/protocol.ts';
import { unpackBundle, verifyBundle } from '../../api/sync/signed-bundle.ts';
import { ModelError } from '../../models/model-error.ts';
import { BundleShelf } from '../learning/bundle-shelf.ts';
import type { Site } from '../site/site.ts';
import type { Store } from '../store/store.ts';
import { contentAfter, emptyRows, lastSequence, markAt } from './batches.ts';
import { CentralLink, Refusal } from './central-link.ts';
import { type Enrolment, readEnrolment, type SyncRecord, syncRecordOf, writeEnrolment } from './enrolment.ts';
import { designOf } from './site-design.ts';

export async function enrol(folder: string, url: string, code: string): Promise<Enrolment> {
  const link = new CentralLink(url, null);
  const enrolment = { ...(await link.post('enrol', { code: code.trim() }, enrolAnswer)), url };
  writeEnrolment(folder, enrolment);
  return enrolment;
}

export interface SyncOutcome {
  sent: Record<Stream, number>;
  bytes: number;
  /** The id of the bundle that it brought. */
  installed: string | null;
  notes: string[];
}

const ROWS_A_BATCH: Record<Stream, number> = { labels: 200, incidents: 500, curves: 300, readings: BATCH_LIMITS.rows };
/** More in one sync would mean that the fault is not in the rows. */
const MOST_SKIPPED = 20;
const MOST_RESTARTS = 5;
const [MALFORMED, OUT_OF_STEP, TOO_LARGE] = [400, 409, 413];

/** One sync: it sends what the central site lacks, and takes the bundle that it offers. */
class Sync {
  readonly outcome: SyncOutcome = {
    sent: { labels: 0, incidents: 0, curves: 0, readings: 0 },
    bytes: 0,
    installed: null,
    notes: [],
  };
  private readonly store: Store;
  private readonly link: CentralLink;
  private readonly onProgress: (rows: number) => void;
  private skipped = 0;

  constructor(store: Store, link: CentralLink, onProgress: (rows: number) => void) {
    [this.store, this.link, this.onProgress] = [store, link, onProgress];
  }

  note(change: Partial<SyncRecord>): void {
    this.store.settings.set('sync', { ...syncRecordOf(this.store), ...change });
  }

  async upload(site: Site): Promise<void> {
    const { store, link, outcome } = this;
    for (let restarts = 0; ; restarts++) {
      const { identity } = store.settings;
      const { version, received } = await link.post(
        'hello',
        { versions: PROTOCOL_VERSIONS, release: VERSION, store: identity, design: designOf(site) },
        helloAnswer,
      );
      const { confirmed } = syncRecordOf(store);
      if (
        restarts < MOST_RESTARTS &&
        STREAMS.some((stream) => this.isForeign(stream, received[stream], confirmed[stream] ?? 0))
      ) {
        outcome.notes.push(
          'This database is older than what the central site has of it, as after re-imaging. All is sent anew, and what is there already counts once.',
        );
        store.settings.renewIdentity();
        this.note({ confirmed: {} });
        continue;
      }
      if (STREAMS.some((stream) => (received[stream]?.sequence ?? 0) < (confirmed[stream] ?? 0))) {
        outcome.notes.push(
          'The central site has lost some of what it had, as after a restore. What this box still holds of that is sent again.',
        );
      }
      this.note({ confirmed: Object.fromEntries(STREAMS.map((stream) => [stream, received[stream]?.sequence ?? 0])) });
      try {
        for (const stream of STREAMS)
          await this.send(stream, received[stream]?.sequence ?? 0, { version, store: identity });
        return;
      } catch (error) {
        if (!(error instanceof Refusal && error.status === OUT_OF_STEP && restarts < MOST_RESTARTS)) throw error;
      }
    }
  }

  /** Whether the central site's last row is one that this database never had. */
  private isForeign(stream: Stream, cursor: Cursor | undefined, confirmed: number): boolean {
    if (!cursor || cursor.sequence <= confirmed) return false;
    // A row may be gone for a good reason: pruned at the quota, or changed and so renumbered.
    return (
      cursor.sequence > lastSequence(this.store, stream) ||
      (markAt(this.store, stream, cursor.sequence) ?? cursor.mark) !== cursor.mark
    );
  }

  /** A refused batch is halved until the row at fault stands alone, and that row is passed over. */
  private async send(stream: Stream, from: number, envelope: { version: number; store: string }): Promise<void> {
    const { store, outcome } = this;
    let [after, size] = [from, ROWS_A_BATCH[stream]];
    for (
      let content = contentAfter(store, stream, after, size);
      content;
      content = contentAfter(store, stream, after, size)
    ) {
      const post = async (rows: unknown): Promise<void> => {
        const body = gzipSync(JSON.stringify({ ...envelope, stream, after, last: content.last, rows }), { level: 7 });
        if (body.length > BATCH_LIMITS.compressed) throw new Refusal(TOO_LARGE, 'it is too large.');
        await this.link.post('batch', body, z.object({ received: z.int() }));
        outcome.bytes += body.length;
      };
      try {
        await post(content.rows);
        outcome.sent[stream] += content.count;
      } catch (error) {
        if (!(error instanceof Refusal && [MALFORMED, TOO_LARGE].includes(error.status))) throw error;
        size = Math.floor(content.count / 2);
        if (size > 0) continue;
        if (++this.skipped > MOST_SKIPPED) throw error;
        await post(emptyRows(stream));
        outcome.notes.push(`Row ${content.last.sequence} of the ${stream} stays on this box only. ${error.message}`);
      }
      [after, size] = [content.last.sequence, Math.min(ROWS_A_BATCH[stream], 2 * size || 1)];
      this.note({ confirmed: { ...syncRecordOf(store).confirmed, [stream]: after } });
      this.onProgress(STREAMS.reduce((total, one) => total + outcome.sent[one], 0));
    }
  }

  async takeBundle(shelf: BundleShelf, { site, publicKey }: Enrolment): Promise<void> {
    const { store, link } = this;
    const finish = (): Promise<{ bundle: string | null }> =>
      link.post('finish', { bundle: shelf.choice.current, refused: shelf.choice.refused }, finishAnswer);
    const { bundle } = await finish();
    const taken = store.settings.get<{ id: string; serial: number; publicKey: string }>('centralBundle');
    // One that was taken before, and has since been replaced on the box, is not forced back.
    if (
      bundle === null ||
      bundle === taken?.id ||
      bundle === shelf.choice.current ||
      shelf.choice.refused.includes(bundle)
    )
      return;
    const content = verifyBundle(await link.post('bundle', { id: bundle }, signedBundleSchema), publicKey);
    if (content.site !== site || (taken?.publicKey === publicKey && content.serial < taken.serial)) {
      throw new ModelError(
        'bad_bundle',
        'The bundle from the central site is refused: it is for another site, or older than the last one.',
      );
    }
    const staging = shelf.makeStaging();
    try {
      unpackBundle(content, staging);
      this.outcome.installed = await shelf.install(staging);
      store.settings.set('centralBundle', { id: bundle, serial: content.serial, publicKey });
    } catch (error) {
      // The central site then stops its rollout.
      if (error instanceof ModelError) shelf.refuse(bundle);
      throw error;
    } finally {
      rmSync(staging, { recursive: true, force: true });
      await finish();
    }
  }
}

export async function sync(
  folder: string,
  store: Store,
  site: Site,
  onProgress: (rows: number) => void,
): Promise<SyncOutcome> {
  const enrolment = readEnrolment(folder);
  if (!enrolment)
    throw new ServiceError(
      'not_enrolled',
      `${folder} has no central site. Join one with "stringwatch enrol --data DIR URL CODE".`,
    );
  const run = new Sync(store, new CentralLink(enrolment.url, enrolment.credential), onProgress);
  try {
    await run.upload(site);
    await run.takeBundle(new BundleShelf(folder), enrolment);
  } catch (error) {
    run.note({ problem: (error as Error).message });
    throw error;
  }
  run.note({ lastSuccess: new Date().toISOString(), problem: null });
  return run.outcome;
}
