import { createHash } from 'node:crypto';
import type { Logger } from 'pino';
import { VERSION } from '../../api/service/version.ts';
import { MINUTE, SECOND } from '../../models/time.ts';
import { Health } from '../health.ts';
import type { Keeper } from '../store/keeper.ts';

const RETRY = { first: 2 * SECOND, longest: 15 * MINUTE };
const TIMEOUT = 15 * SECOND;
/** Answers that blame the event itself. Sending it again would only block those behind it. */
const REFUSALS = [400, 413, 422];

/** Sends the stored queue of incident changes, in order, and each until it is taken. */
export class Webhook {
  readonly health: Health;
  private readonly url: string;
  private readonly keeper: Keeper;
  private readonly signal: AbortSignal;
  private readonly log: Logger;
  private wait = 0;
  private notBefore = 0;

  constructor(url: string, keeper: Keeper, signal: AbortSignal, log: Logger) {
    [this.url, this.keeper, this.signal, this.log] = [url, keeper, signal, log];
    this.health = new Health('The webhook', log);
  }

  async deliver(): Promise<void> {
    while (performance.now() >= this.notBefore && !this.signal.aborted) {
      const next = this.keeper.store.database
        .prepare<[], { sequence: number; body: string }>('SELECT * FROM outbox ORDER BY sequence LIMIT 1')
        .get();
      if (!next) return;
      const problem = await this.post(next.body);
      if (this.signal.aborted) return;
      if (problem) this.health.failed(`The webhook ${problem}. Its events are kept, and sent when it answers.`);
      else this.health.succeeded();
      const isDone =
        !problem &&
        this.keeper.tryWrite(({ database }) =>
          database.prepare('DELETE FROM outbox WHERE sequence = ?').run(next.sequence),
        );
      this.wait = isDone ? 0 : Math.min(RETRY.longest, 2 * this.wait || RETRY.first);
      this.notBefore = performance.now() + this.wait;
    }
  }

  /** The URL is often a secret, so no message holds it. */
  private async post(body: string): Promise<string | null> {
    const url = new URL(this.url);
    const login = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64');
    const headers = {
      'content-type': 'application/json',
      'user-agent': `stringwatch/${VERSION}`,
      'idempotency-key': createHash('sha256').update(body).digest('hex').slice(0, 32),
      ...(url.username && { authorization: `Basic ${login}` }),
    };
    [url.username, url.password] = ['', ''];
    try {
      const response = await fetch(url, {
        method: 'POST',
        headers,
        body,
        redirect: 'manual',
        signal: AbortSignal.any([this.signal, AbortSignal.timeout(TIMEOUT)]),
      });
      await response.body?.cancel();
      if (REFUSALS.includes(response.status))
        this.log.warn(`The webhook refused an event with status ${response.status}, and it is dropped.`);
      return response.ok || REFUSALS.includes(response.status) ? null : `answers with status ${response.status}`;
    } catch {
      return 'does not answer';
    }
  }
}
