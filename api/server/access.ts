import { createHmac, randomBytes, scryptSync, timingSafeEqual } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import { parse as parseCookies, serialize as serializeCookie } from 'cookie';
import { writeAtomically } from '../service/atomic-file.ts';

export const TOKEN_FILE = 'token.hash';
const COOKIE_SECONDS = 30 * 24 * 3600;

export const newSecret = (): string => randomBytes(24).toString('base64url').replace(/^-/, '_');
const digest = (secret: string, purpose: string): string =>
  createHmac('sha256', secret).update(purpose).digest('base64url');

/** Our secrets are long and random, so a fast hash hides them as well as a slow one. */
export const hashOf = (secret: string): string => digest(secret, 'hash');

/** Derived from the token, so that sign-ins outlive a restart and end when the token changes. Slow, as a user's token may be weak. */
const sessionOf = (token: string): string =>
  scryptSync(token, 'stringwatch session', 32, { N: 4096 }).toString('base64url');

/** Who may read data: a request with the token, or a browser that has signed in with it. It holds hashes alone. */
export class Access {
  private readonly hashes: string[];
  /** Browsers share cookies between ports, so servers with different tokens use different names. */
  private readonly cookieName: string;

  constructor(hashes: string[]) {
    this.hashes = hashes;
    this.cookieName = `stringwatch-${hashOf(hashes[1]).slice(0, 8)}`;
  }

  static of(token: string): Access {
    return new Access([hashOf(token), hashOf(sessionOf(token))]);
  }

  /** Makes a token that replaces the folder's, and ends every sign-in from the next start. Only its hash is kept. */
  static renew(folder: string): string {
    const token = newSecret();
    mkdirSync(folder, { recursive: true });
    writeAtomically(join(folder, TOKEN_FILE), `${Access.of(token).hashes.join('\n')}\n`, 0o600);
    return token;
  }

  /** `newToken` is set when one had to be made, and must then be shown: it cannot be read again. */
  static open(folder: string, givenToken?: string): { access: Access; newToken?: string } {
    if (givenToken?.trim()) return { access: Access.of(givenToken.trim()) };
    const path = join(folder, TOKEN_FILE);
    const hashes = existsSync(path) ? readFileSync(path, 'utf8').trim().split('\n') : [];
    if (hashes.length === 2) return { access: new Access(hashes) };
    let newToken: string;
    try {
      newToken = Access.renew(folder);
    } catch {
      // On a read-only disk it lasts for this run.
      newToken = newSecret();
    }
    return { access: Access.of(newToken), newToken };
  }

  isToken(candidate: unknown): candidate is string {
    return this.matches(candidate, this.hashes[0]);
  }

  allows(headers: IncomingHttpHeaders): boolean {
    return (
      this.isToken(bearerOf(headers)) ||
      this.matches(parseCookies(headers.cookie ?? '')[this.cookieName], this.hashes[1])
    );
  }

  /** Without a token, it signs out. */
  cookie(token: string | null, secure: boolean): string {
    const attributes = {
      httpOnly: true,
      sameSite: 'strict',
      path: '/',
      secure,
      maxAge: token ? COOKIE_SECONDS : 0,
    } as const;
    return serializeCookie(this.cookieName, token ? sessionOf(token) : '', attributes);
  }

  private matches(candidate: unknown, hash: string): boolean {
    return (
      typeof candidate === 'string' &&
      timingSafeEqual(Buffer.from(hashOf(hashOf(candidate))), Buffer.from(hashOf(hash)))
    );
  }
}

export function bearerOf({ authorization }: IncomingHttpHeaders): string | undefined {
  return authorization?.match(/^Bearer +(.+)$/i)?.[1];
}
