import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { DeviceError } from '../../firmware-bridge/device-error.ts';
import { SweepRefusal } from '../polling/sweep-safety.ts';
import type { Sweeper } from '../polling/sweeper.ts';
import type { Store } from '../store/store.ts';

export interface SweepRouteParts {
  store: Store;
  /** By string. */
  sweepers: Map<string, Sweeper>;
}

const requestSchema = z.strictObject({
  string: z.string(),
  confirmed: z.literal(true),
  measuredIdle: z.boolean().optional(),
});

export type SweepRequest = z.infer<typeof requestSchema>;

/**
 * The sign-in cookie also goes with requests from other ports of this host. No form can send JSON, and a script on
 * another origin needs a preflight, which is never granted.
 */
function mayBeForeign(headers: IncomingHttpHeaders): boolean {
  const isJson = /^application\/json\s*(;|$)/i.test(headers['content-type'] ?? '');
  return !isJson || (headers['sec-fetch-site'] ?? 'same-origin') !== 'same-origin';
}

/** Sweeps a string on a technician's word, and gives the curve's verdict. `api` has checked the token. */
export function sweepRoute(api: FastifyInstance, { store, sweepers }: SweepRouteParts): void {
  api.post('/api/sweeps', async (request, reply) => {
    const fail = (status: number, code: string, error: string): unknown => reply.code(status).send({ code, error });
    if (mayBeForeign(request.headers)) {
      return fail(403, 'foreign_request', "Send application/json, from the agent's own page or from a program.");
    }
    const asked = requestSchema.safeParse(request.body).data;
    if (!asked) {
      const cure = 'Disconnect it from the inverter, then send {"string":"ID","confirmed":true}.';
      return fail(400, 'unconfirmed', `A sweep shorts the string. ${cure}`);
    }
    const sweeper = sweepers.get(asked.string);
    if (!sweeper) {
      const cure = sweepers.size > 0 ? `Name one of ${[...sweepers.keys()].join(', ')}` : 'Add one to the site file';
      return fail(404, 'no_tracer', `There is no string "${asked.string}" with a tracer. ${cure}.`);
    }
    try {
      const curve = await sweeper.request(asked);
      const verdict = store.latestVerdict(curve.string, 'curve');
      if (verdict?.id === curve.id) return verdict;
      return fail(500, 'not_stored', "The string was swept, but its curve was not stored. See the agent's log.");
    } catch (error) {
      if (error instanceof SweepRefusal) return fail(409, error.code, error.message);
      if (error instanceof DeviceError) return fail(502, error.code, error.message);
      throw error;
    }
  });
}
