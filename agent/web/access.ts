import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import { parse as parseCookies, serialize as serializeCookie } from 'cookie';

export const TOKEN_FILE = 'token';
const COOKIE_SECONDS = 30 * 24 * 3600;

/** The data folder's token, which is made at first start and readable by its owner alone. */
export function storedToken(folder: string): string {
  const path = join(folder, TOKEN_FILE);
  const existing = existsSync(path) ? readFileSync(path, 'utf8').trim() : '';
  if (existing) return existing;
  const token = randomBytes(18).toString('base64url');
  writeFileSync(`${path}.partial`, `${token}\n`, { mode: 0o600, flush: true });
  renameSync(`${path}.partial`, path);
  return token;
}

/** Who may read data: a request with the token, or a browser that has signed in with it. */
export class Access {
  private readonly token: string;
  /** Browsers share cookies between ports, so agents with different tokens use different names. */
  private readonly cookieName: string;
  /** Derived from the token, so that sign-ins outlive a restart and end when the token changes. */
  private readonly session: string;

  constructor(token: string) {
    this.token = token;
    this.cookieName = `stringwatch-${this.digest('cookie name').toString('hex', 0, 4)}`;
    this.session = this.digest('session').toString('base64url');
  }

  isToken(candidate: unknown): boolean {
    return this.matches(candidate, this.token);
  }

  allows({ authorization, cookie }: IncomingHttpHeaders): boolean {
    if (this.isToken(authorization?.match(/^Bearer +(.+)$/i)?.[1])) return true;
    return this.matches(parseCookies(cookie ?? '')[this.cookieName], this.session);
  }

  signInCookie(): string {
    const attributes = { httpOnly: true, sameSite: 'strict', path: '/', maxAge: COOKIE_SECONDS } as const;
    return serializeCookie(this.cookieName, this.session, attributes);
  }

  private digest(text: string): Buffer {
    return createHmac('sha256', this.token).update(text).digest();
  }

  /** Digests have one length, so the time that this takes tells nothing of the secret. */
  private matches(candidate: unknown, secret: string): boolean {
    return typeof candidate === 'string' && timingSafeEqual(this.digest(candidate), this.digest(secret));
  }
}
