import { scratchFile } from '../../testing/scratch.ts';
import type { Sample } from '../samples.ts';
import { type ReadOptions, readSamples } from './read-samples.ts';

export async function readPath(path: string, options: Partial<ReadOptions> = {}) {
  const samples: Sample[] = [];
  const skips: { line: number; message: string }[] = [];
  const defaults = { timezone: 'Europe/Madrid', strings: ['s1', 's2'], onSkip: skips.push.bind(skips) };
  for await (const sample of readSamples(path, { ...defaults, ...options })) samples.push(sample);
  return { samples, skips };
}

export function read(content: string | Uint8Array, options: Partial<ReadOptions> = {}) {
  return readPath(scratchFile('plant.csv', content), options);
}

export function lines(...rows: string[]): string {
  return `${rows.join('\n')}\n`;
}
