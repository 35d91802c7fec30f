/** Flags that do not fit together, or do not fit what they name. The message gives the cure. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
