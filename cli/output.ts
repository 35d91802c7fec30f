import { once } from 'node:events';

/** Text from a file or a device, with no control character that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** Writes results, and waits while the reader is behind. */
export async function printLines(lines: string[]): Promise<void> {
  if (!process.stdout.write(lines.map((line) => `${line}\n`).join(''))) await once(process.stdout, 'drain');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

const PROGRESS_INTERVAL_MS = 2000;

/** Gives a function that reports progress on standard error every few seconds, and so never for quick work. */
export function progressReporter(describe: (done: number) => string): (done: number) => void {
  let lastReport = performance.now();
  return (done) => {
    if (performance.now() - lastReport < PROGRESS_INTERVAL_MS) return;
    lastReport = performance.now();
    console.error(describe(done));
  };
}
