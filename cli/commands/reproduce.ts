import { accessSync, constants, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ExperimentName, LOAD_EXPERIMENT } from '../../trainer/experiments.ts';
import { drawFigure } from '../../trainer/reproduce/draw.ts';
import { printLines, progressWithTimeLeft, tableLines } from '../output.ts';
import { UsageError } from '../usage-error.ts';

interface ReproduceOptions {
  out: string;
  quick?: boolean;
  seed: number;
}

/** Before the experiment, so that minutes of work are not lost to a wrong path. */
function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(
      `The plots cannot be written to ${folder} (${code}). Give --out a folder that you can write to.`,
    );
  }
}

export async function reproduce(name: ExperimentName, { out, quick = false, seed }: ReproduceOptions): Promise<void> {
  prepareFolder(out);
  const experiment = await LOAD_EXPERIMENT[name]();
  const { data, tables, figures } = await experiment({ quick, seed, onProgress: progressWithTimeLeft(name) });
  await printLines([data, ...tables.flatMap(tableLines)]);
  for (const figure of figures) {
    const path = join(out, `${figure.name.startsWith(name) ? '' : `${name}-`}${figure.name}.svg`);
    writeFileSync(path, drawFigure(figure));
    console.error(`Drew ${path}`);
  }
}
