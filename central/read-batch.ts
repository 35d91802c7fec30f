import { gunzipSync } from 'node:zlib';
import { HttpError } from '../api/server/guards.ts';
import { BATCH_LIMITS, type Batch, batchSchema, PROTOCOL_VERSIONS } from '../api/sync/protocol.ts';

/** The year 9999. A later time cannot be exported. */
const LATEST_TIME = 253_402_300_799_999;

export interface ReadBatch {
  batch: Batch;
  count: number;
  labelled: number;
  /** Of its samples' times. */
  earliest: number | null;
  latest: number | null;
}

const malformed = (problem: string): HttpError =>
  new HttpError(400, 'bad_batch', `the batch ${problem}. None of it is stored.`);

export function expand(body: Uint8Array): unknown {
  try {
    return JSON.parse(gunzipSync(body, { maxOutputLength: BATCH_LIMITS.expanded, chunkSize: 256 * 1024 }).toString());
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw malformed('is not gzipped JSON');
    throw new HttpError(
      413,
      'too_large',
      `the batch expands to over ${BATCH_LIMITS.expanded} bytes. Send fewer rows at a time.`,
    );
  }
}

/** Checks all of a batch before any of it is stored. */
export function readBatch(body: Uint8Array): ReadBatch {
  const { data: batch, error } = batchSchema.safeParse(expand(body));
  if (!batch)
    throw malformed(`is wrong at ${error.issues[0].path.join('.') || 'its top'} (${error.issues[0].message})`);
  if (!PROTOCOL_VERSIONS.includes(batch.version)) throw malformed(`has version ${batch.version}, which was not agreed`);
  if (batch.last.sequence <= batch.after) throw malformed('ends before it starts');
  if (batch.stream === 'labels' || batch.stream === 'incidents')
    return { batch, count: batch.rows.length, labelled: 0, earliest: null, latest: null };

  const { time: steps, label } = batch.rows;
  if (Object.values(batch.rows).some(({ length }) => length !== steps.length))
    throw malformed('has columns of different lengths');
  if (steps.length > Math.min(BATCH_LIMITS.rows, batch.last.sequence - batch.after))
    throw malformed('has too many rows');
  let [time, earliest, latest, labelled] = [0, LATEST_TIME, 0, 0];
  for (let row = 0; row < steps.length; row++) {
    time += steps[row];
    earliest = Math.min(earliest, time);
    latest = Math.max(latest, time);
    if (label[row] !== null) labelled++;
  }
  if (earliest < 0 || latest > LATEST_TIME) throw malformed('has a time before 1970 or after 9999');
  return { batch, count: steps.length, labelled, earliest, latest };
}
