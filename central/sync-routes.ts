// The routes that agents call. Who is calling follows from the credential alone, so none can name another.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { bearerOf } from '../api/server/access.ts';
import { Guesses, HttpError } from '../api/server/guards.ts';
import { parsed } from '../api/server/route.ts';
import { BATCH_LIMITS, enrolRequest, finishRequest, helloRequest, PROTOCOL_VERSIONS } from '../api/sync/protocol.ts';
import type { JobQueue } from './job-queue.ts';
import { readBatch } from './read-batch.ts';
import type { AgentRow } from './storage/agents.ts';
import type { Storage } from './storage/storage.ts';

const WRONG_CODES_A_MINUTE = 30;

export function addSyncRoutes(
  server: FastifyInstance,
  { agents, uploads, rollout, retrainings }: Storage,
  queue: JobQueue,
): void {
  const guesses = new Guesses(WRONG_CODES_A_MINUTE);
  server.post('/sync/enrol', async ({ body, ip }) => {
    guesses.check(ip);
    const publicKey = await rollout.publicKey();
    const enrolment = await agents.enrol(parsed(enrolRequest, body).code);
    if (enrolment) return { ...enrolment, publicKey };
    guesses.noteWrong(ip);
    throw new HttpError(
      403,
      'wrong_code',
      'that code is wrong, used or expired. Make a new one with "central invite".',
    );
  });

  server.register(async (enrolled) => {
    const callers = new WeakMap<FastifyRequest, Pick<AgentRow, 'name' | 'site'>>();
    const callerOf = (request: FastifyRequest): Pick<AgentRow, 'name' | 'site'> => callers.get(request) as AgentRow;
    // Before the body is read, so that a stranger costs nothing.
    enrolled.addHook('onRequest', async (request) => {
      const caller = await agents.holderOf(bearerOf(request.headers) ?? '');
      if (!caller)
        throw new HttpError(
          401,
          'not_enrolled',
          "this agent's credential is unknown or revoked. Enrol it again with a new code.",
        );
      callers.set(request, caller);
    });
    enrolled.addContentTypeParser(
      'application/gzip',
      { parseAs: 'buffer', bodyLimit: BATCH_LIMITS.compressed },
      (_, body, done) => done(null, body),
    );

    enrolled.post('/sync/hello', async (request) => {
      const hello = parsed(helloRequest, request.body);
      const version = Math.max(...PROTOCOL_VERSIONS.filter((known) => hello.versions.includes(known)));
      if (!Number.isFinite(version))
        throw new HttpError(
          426,
          'no_common_version',
          `it speaks sync versions ${PROTOCOL_VERSIONS}, and this agent ${hello.versions}. Upgrade the central site.`,
        );
      const { name } = callerOf(request);
      await agents.noteHello(name, hello);
      return { version, received: await uploads.received(name, hello.store) };
    });

    enrolled.post('/sync/batch', { bodyLimit: BATCH_LIMITS.compressed }, async (request) => {
      const { body } = request;
      if (!Buffer.isBuffer(body)) throw new HttpError(415, 'bad_batch', 'a batch is sent as application/gzip.');
      const { name, site } = callerOf(request);
      const read = readBatch(body);
      const outcome = await uploads.add(name, read, body);
      if (outcome === 'out_of_step')
        throw new HttpError(409, outcome, 'the batch does not follow the last one. Say hello again.');
      if (read.labelled > 0 || read.batch.stream === 'labels') await retrainings.request(site);
      return { received: read.batch.last.sequence };
    });

    enrolled.post('/sync/finish', async (request) => {
      const { bundle, refused } = parsed(finishRequest, request.body);
      const caller = callerOf(request);
      await agents.noteBundle(caller.name, bundle);
      for (const id of refused) await rollout.setStage(caller.site, id, 'halted');
      // Only now are the samples here that the new labels speak of.
      if (await retrainings.isWaiting(caller.site)) await queue.announce(caller.site);
      return { bundle: await rollout.offerTo(caller, () => agents.ofSite(caller.site)) };
    });

    enrolled.post('/sync/bundle', async (request) => {
      const signed = await rollout.signed(
        callerOf(request).site,
        parsed(z.object({ id: z.string().regex(/^\w+$/) }), request.body).id,
      );
      if (signed) return signed;
      throw new HttpError(404, 'no_bundle', "this agent's site has no such bundle.");
    });
  });
}
