// What agent and central site say to each other. docs/central.md describes the exchange.
import { z } from 'zod';
import { incidentSchema } from '../schemas/incident.ts';
import { labelSchema } from '../schemas/label.ts';

/** A released version never changes. The central site keeps speaking all of them, and the two take the highest that both know. */
export const PROTOCOL_VERSIONS = [1];

/** The most precious first. */
export const STREAMS = ['labels', 'incidents', 'curves', 'readings'] as const;
export type Stream = (typeof STREAMS)[number];

/** In bytes. */
export const BATCH_LIMITS = { compressed: 4 * 1024 ** 2, expanded: 32 * 1024 ** 2, rows: 20_000 };

const sequence = z.int().min(0);
const name = z.string().min(1).max(200);

export const enrolRequest = z.object({ code: z.string().max(200) });
export const enrolAnswer = z.object({
  agent: z.string(),
  site: z.string(),
  credential: z.string(),
  publicKey: z.string(),
});

/** The last row that the central site has, and a mark by which the agent knows it for its own. */
const cursor = z.object({ sequence, mark: z.string().max(200) });
export type Cursor = z.infer<typeof cursor>;

export const helloRequest = z.object({
  versions: z.array(z.int()).max(100),
  release: name,
  /** Names the database, and so its run of sequence numbers. */
  store: name,
  design: z.record(z.string(), z.unknown()),
});
export const helloAnswer = z.object({ version: z.int(), received: z.partialRecord(z.enum(STREAMS), cursor) });

export const finishRequest = z.object({ bundle: name.nullable(), refused: z.array(name).max(100) });
/** `bundle` is the id of the one that this agent should run, if there is one. */
export const finishAnswer = z.object({ bundle: z.string().nullable() });

/** zod would take longer over each value than the rest of the ingest. */
function column<Value>(what: string, holds: (value: unknown) => boolean): z.ZodType<Value[]> {
  return z.custom<Value[]>((values) => Array.isArray(values) && values.every(holds), `must be a list of ${what}`);
}
const isText = (value: unknown): boolean => typeof value === 'string' && value.length <= 1000;
const numbers = column<number | null>('numbers or nulls', (value) => value === null || Number.isFinite(value));
const texts = column<string>('short texts', isText);
const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite);

/** Columns, in which like values lie together and so compress well. Each time is the step from the one before. */
const sampleColumns = {
  time: column<number>('whole numbers', Number.isSafeInteger),
  string: texts,
  irradiance: numbers,
  moduleTemp: numbers,
  verdict: texts,
  label: column<string | null>('short texts or nulls', (value) => value === null || isText(value)),
  clockUnset: numbers,
};
const readingColumns = z.object({
  ...sampleColumns,
  voltage: numbers,
  current: numbers,
  ambientTemp: numbers,
  windSpeed: numbers,
});
const curveColumns = z.object({
  ...sampleColumns,
  id: texts,
  points: column<number[][]>('lists of [voltage, current]', (points) => Array.isArray(points) && points.every(isPair)),
});
export const COLUMNS = { readings: Object.keys(readingColumns.shape), curves: Object.keys(curveColumns.shape) };

const envelope = { version: z.int(), store: name, after: sequence, last: cursor };

/** The rows after `after`, up to `last`. It is sent as gzipped JSON. */
export const batchSchema = z.discriminatedUnion('stream', [
  z.object({ ...envelope, stream: z.literal('readings'), rows: readingColumns }),
  z.object({ ...envelope, stream: z.literal('curves'), rows: curveColumns }),
  z.object({ ...envelope, stream: z.literal('labels'), rows: z.array(labelSchema).max(BATCH_LIMITS.rows) }),
  z.object({ ...envelope, stream: z.literal('incidents'), rows: z.array(incidentSchema).max(BATCH_LIMITS.rows) }),
]);
export type Batch = z.infer<typeof batchSchema>;
export type SampleBatch = Extract<Batch, { stream: 'readings' | 'curves' }>;

/** `content` is JSON, and the signature is Ed25519 over its exact bytes. */
export const signedBundleSchema = z.object({ content: z.string(), signature: z.base64() });
export const bundleContentSchema = z.object({
  site: z.string(),
  /** Rises with each bundle, so that an old one cannot be played back. */
  serial: z.int(),
  files: z.record(z.string().regex(/^\w+\.(onnx|json|txt)$/), z.base64()),
});
