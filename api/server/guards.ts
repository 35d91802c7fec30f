import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';

/** An answer other than success. `field` names the input that is wrong. */
export class HttpError extends Error {
  readonly status: number;
  readonly code: string;
  readonly field?: string;

  constructor(status: number, code: string, message: string, field?: string) {
    super(message);
    [this.status, this.code, this.field] = [status, code, field];
  }
}

/** Another site can point a name of its own at this box (DNS rebinding), but not an address or one of ours. */
export function checkHost(host: string, allowed: string[]): void {
  const name = host
    .toLowerCase()
    .replace(/:\d*$/, '')
    .replace(/^\[(.*)\]$/, '$1');
  const own = ['localhost', hostname(), `${hostname()}.local`, ...allowed];
  if (isIP(name) || own.some((known) => known.toLowerCase() === name)) return;
  throw new HttpError(
    403,
    'unknown_host',
    'This host name is not known here. Use the IP address, or start with --allow-host NAME.',
  );
}

/**
 * The sign-in cookie also goes with requests from other ports of this host. No form can send these types, and a script
 * on another origin needs a preflight, which is never granted.
 */
export function checkOrigin(headers: IncomingHttpHeaders): void {
  const isOurType = /^application\/(json|octet-stream)\s*(;|$)/i.test(headers['content-type'] ?? '');
  const isOurOrigin = headers['sec-fetch-site']
    ? headers['sec-fetch-site'] === 'same-origin'
    : !headers.origin || (URL.canParse(headers.origin) && new URL(headers.origin).host === headers.host);
  if (isOurType && isOurOrigin) return;
  throw new HttpError(403, 'foreign_request', 'Send application/json, from the page itself or from a program.');
}

const WINDOW_MS = 60_000;
const MOST_ADDRESSES = 10_000;

/** Counts wrong secrets by address, and shuts an address out for the rest of the minute. */
export class Guesses {
  private readonly limit: number;
  private readonly counts = new Map<string, number>();
  private since = performance.now();

  constructor(limit: number) {
    this.limit = limit;
  }

  check(address: string): void {
    if (performance.now() - this.since > WINDOW_MS) {
      this.counts.clear();
      this.since = performance.now();
    }
    if ((this.counts.get(address) ?? (this.counts.size < MOST_ADDRESSES ? 0 : this.limit)) < this.limit) return;
    throw new HttpError(429, 'too_many_guesses', 'There were too many wrong tries. Wait a minute.');
  }

  noteWrong(address: string): void {
    this.counts.set(address, (this.counts.get(address) ?? 0) + 1);
  }
}
