import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { SiteState } from '../../api/schemas/box.ts';
import { writeAtomically } from '../../api/service/atomic-file.ts';
import { enrolAnswer, type Stream } from '../../api/sync/protocol.ts';
import type { Kind } from '../store/sample-rows.ts';
import type { Store } from '../store/store.ts';

/** Apart from the database, so that it outlives a damaged one. */
const ENROLMENT_FILE = 'central.json';

const enrolmentSchema = enrolAnswer.extend({ url: z.string() });
export type Enrolment = z.infer<typeof enrolmentSchema>;

export function readEnrolment(folder: string): Enrolment | null {
  try {
    return enrolmentSchema.parse(JSON.parse(readFileSync(join(folder, ENROLMENT_FILE), 'utf8')));
  } catch {
    return null;
  }
}

export function writeEnrolment(folder: string, enrolment: Enrolment): void {
  mkdirSync(folder, { recursive: true });
  writeAtomically(join(folder, ENROLMENT_FILE), JSON.stringify(enrolment, null, 2), 0o600);
}

/** How sync stands, in the store's settings. */
export interface SyncRecord {
  /** The last row of each stream that the central site has confirmed. */
  confirmed: Partial<Record<Stream, number>>;
  lastSuccess: string | null;
  problem: string | null;
}

export function syncRecordOf({ settings }: Store): SyncRecord {
  return settings.get<SyncRecord>('sync') ?? { confirmed: {}, lastSuccess: null, problem: null };
}

/** Null for an agent with no central site. */
export function syncedSequences(folder: string, store: Store): Record<Kind, number> | null {
  const { readings = 0, curves = 0 } = syncRecordOf(store).confirmed;
  return readEnrolment(folder) && { reading: readings, curve: curves };
}

export function syncStateOf(folder: string, store: Store): SiteState['sync'] {
  const enrolment = readEnrolment(folder);
  const { lastSuccess, problem } = syncRecordOf(store);
  return enrolment && { url: enrolment.url, lastSuccess, problem };
}
