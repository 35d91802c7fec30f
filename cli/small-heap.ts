import { setFlagsFromString } from 'node:v8';

/** The agent makes little garbage, but over years. By default V8 would let it pile up to twice the memory in use. */
export function keepHeapSmall(): void {
  for (const flag of ['--semi-space-growth-factor=1', '--heap-growing-percent=15']) setFlagsFromString(flag);
}
