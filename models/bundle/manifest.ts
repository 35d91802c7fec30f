import { createHash } from 'node:crypto';
import { z } from 'zod';
import { MATRIX_COLUMNS, MATRIX_CONTEXT, MATRIX_ROWS } from '../inputs/curve-matrix.ts';
import { DAY_FEATURE_NAMES } from '../inputs/day-features.ts';
import { FEATURE_NAMES } from '../inputs/features.ts';
import { POINT_COLUMNS, WEATHER_COLUMNS } from '../inputs/sdgm-inputs.ts';

export const MANIFEST_FILE = 'manifest.json';
export const BUNDLE_FORMAT = 1;

/** Every model has one input and one output with these names. The first axis of both counts samples. */
export const MODEL_INPUT = 'input';
export const MODEL_OUTPUT = 'probabilities';
/** A generative model has this output too, with one value a sample. */
export const ELBO_OUTPUT = 'elbo';

const inputSchema = z.object({
  /** Names the preprocessing. A change to what the numbers mean needs a new name. */
  name: z.string(),
  /** Of one sample. */
  shape: z.array(z.int().positive()),
  columns: z.array(z.string()),
  context: z.array(z.string()).optional(),
});
export type InputDefinition = z.infer<typeof inputSchema>;

/** The models of a bundle, and the input that this release computes for each. */
export const MODEL_INPUTS = {
  cnn: {
    name: 'curve-matrix-1',
    shape: [MATRIX_ROWS, MATRIX_COLUMNS.length],
    columns: [...MATRIX_COLUMNS],
    context: [...MATRIX_CONTEXT],
  },
  mlrfCurve: { name: 'curve-features-1', shape: [FEATURE_NAMES.length], columns: [...FEATURE_NAMES] },
  mlrfReading: { name: 'reading-features-1', shape: [FEATURE_NAMES.length], columns: [...FEATURE_NAMES] },
  sdgm: {
    name: 'point-and-weather-1',
    shape: [POINT_COLUMNS.length + WEATHER_COLUMNS.length],
    columns: [...POINT_COLUMNS, ...WEATHER_COLUMNS],
  },
  sdgmBare: { name: 'rated-point-1', shape: [POINT_COLUMNS.length], columns: [...POINT_COLUMNS] },
} satisfies Record<string, InputDefinition>;
export type ModelName = keyof typeof MODEL_INPUTS;
export const MODEL_NAMES = Object.keys(MODEL_INPUTS) as ModelName[];

export const DAY_MODEL_INPUT: InputDefinition = {
  name: 'day-features-1',
  shape: [DAY_FEATURE_NAMES.length],
  columns: [...DAY_FEATURE_NAMES],
};
export const DAY_MODEL_FILE = 'mlrfDay.onnx';

const scoresSchema = z.object({
  /** What was scored on, and whether it is measured or simulated. */
  data: z.string(),
  samples: z.int().nonnegative(),
  accuracy: z.number().optional(),
  fScore: z.record(z.string(), z.number()),
});
export type Scores = z.infer<typeof scoresSchema>;

const modelSchema = z.object({
  file: z.string().regex(/^[\w-]+\.onnx$/, 'must be a plain file name that ends in .onnx'),
  sha256: z.string().regex(/^[0-9a-f]{64}$/, 'must be 64 hexadecimal digits'),
  input: inputSchema,
  /** In the order of the model's output. */
  classes: z.array(z.string().min(1)).min(1),
  /** Of a model that gives an ELBO, in nats: a sample below it is unfamiliar. */
  elboThreshold: z.number().optional(),
  scores: scoresSchema,
});
export type ModelEntry = z.infer<typeof modelSchema>;

export const manifestSchema = z.object({
  formatVersion: z.literal(BUNDLE_FORMAT),
  trainedOn: z.string(),
  seed: z.int(),
  models: z.record(z.enum(MODEL_NAMES), modelSchema),
  /** The hash of `models`. It shows a damaged list of classes, and names the bundle. */
  id: z.string(),
  /**
   * The model of a string's day, with a hash of its own. It stands apart from `models`, so that a box that does not know
   * it still loads the bundle. A bundle without it gets the shipped one.
   */
  dayModel: modelSchema.extend({ id: z.string() }).optional(),
});
export type Manifest = z.infer<typeof manifestSchema>;

export function sha256(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Covers all that decides a verdict: each model's file, the order of its classes, and its threshold. */
export function bundleId(models: Record<string, ModelEntry>): string {
  const entries = Object.entries(models).sort(([a], [b]) => (a < b ? -1 : 1));
  const parts = entries.map(([name, { sha256: hash, classes, elboThreshold }]) =>
    elboThreshold === undefined ? [name, hash, classes] : [name, hash, classes, elboThreshold],
  );
  return sha256(JSON.stringify(parts)).slice(0, 12);
}
