export const EXPIRED = Symbol('expired');

/** Settles as `work` does, or gives EXPIRED after `ms`, or rejects with the signal's reason. Leaves no timer behind. */
export function within<T>(work: Promise<T>, ms: number, signal?: AbortSignal): Promise<T | typeof EXPIRED> {
  const timer = setTimeout(() => expire(EXPIRED), ms);
  let expire: (expired: typeof EXPIRED) => void;
  let abort: () => void;
  const interrupted = new Promise<typeof EXPIRED>((resolve, reject) => {
    expire = resolve;
    abort = () => reject(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
  });
  return Promise.race([interrupted, work]).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  });
}

/** Waits, or rejects with the signal's reason. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await within(new Promise(() => {}), ms, signal);
}
