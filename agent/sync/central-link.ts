import { setTimeout as sleep } from 'node:timers/promises';
import type { z } from 'zod';
import { ServiceError } from '../../api/service/service-error.ts';
import { MINUTE } from '../../models/time.ts';

const TIMEOUT = 2 * MINUTE;
/** In ms, before each new try. Every request is safe to repeat. */
const RETRY_WAITS = [100, 300, 1000, 2000, 4000];

/** The central site's own "no". */
export class Refusal extends ServiceError {
  readonly status: number;

  constructor(status: number, message: string) {
    super('central_refused', `The central site refuses: ${message}`);
    this.status = status;
  }
}

export function checkCentralUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : null;
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(url?.hostname ?? '');
  if (url && !url.username && (url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback)))
    return url.origin + url.pathname.replace(/\/*$/, '/');
  throw new ServiceError(
    'bad_central_address',
    `"${text}" is refused. Give an https:// address: plain http is for loopback alone.`,
  );
}

/** The agent's calls to the central site. It only ever dials out. */
export class CentralLink {
  private readonly url: string;
  private readonly credential: string | null;

  constructor(url: string, credential: string | null) {
    this.url = checkCentralUrl(url);
    this.credential = credential;
  }

  async post<Answer>(path: string, body: object | Uint8Array, schema: z.ZodType<Answer>): Promise<Answer> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.postOnce(path, body, schema);
      } catch (error) {
        if (error instanceof Refusal) throw error;
        if (attempt < RETRY_WAITS.length) await sleep(RETRY_WAITS[attempt]);
        else {
          const { cause, message } = error as Error & { cause?: Error };
          const cure =
            'Nothing is lost: the next sync carries on. For a private certificate authority, set NODE_EXTRA_CA_CERTS';
          throw new ServiceError(
            'central_unreachable',
            `The central site at ${this.url} cannot be reached (${cause?.message ?? message}). ${cure}.`,
          );
        }
      }
    }
  }

  private async postOnce<Answer>(path: string, body: object | Uint8Array, schema: z.ZodType<Answer>): Promise<Answer> {
    const isBytes = body instanceof Uint8Array;
    const headers = {
      'content-type': isBytes ? 'application/gzip' : 'application/json',
      ...(this.credential && { authorization: `Bearer ${this.credential}` }),
    };
    const request = {
      method: 'POST',
      headers,
      body: isBytes ? (body as Uint8Array<ArrayBuffer>) : JSON.stringify(body),
    };
    const response = await fetch(new URL(`sync/${path}`, this.url), {
      ...request,
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT),
    });
    const text = await response.text();
    if (response.ok) return schema.parse(JSON.parse(text));
    if (response.status >= 500 || response.status === 408) throw new Error(`status ${response.status}`);
    const said = /^\{.*"error":/s.test(text) ? JSON.parse(text).error : `status ${response.status}. Check the address.`;
    throw new Refusal(response.status, String(said));
  }
}
