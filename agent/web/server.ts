import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import Fastify, { type FastifyInstance } from 'fastify';
import type { Site } from '../site/site.ts';
import type { Access } from './access.ts';
import type { SiteState, StringState } from './api.ts';
import { curvePlot } from './curve-plot.ts';
import { type SweepRouteParts, sweepRoute } from './sweep-route.ts';

export interface ServerParts extends SweepRouteParts {
  site: Site;
  access: Access;
  siteState(): SiteState;
}

const PAGE_FOLDER = fileURLToPath(new URL('../page', import.meta.url));

const HEADERS = {
  'content-security-policy': "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
};

function dataRoutes(api: FastifyInstance, { site, store, access, siteState }: ServerParts): void {
  api.addHook('onRequest', async (request, reply) => {
    reply.header('cache-control', 'no-store');
    if (access.allows(request.headers)) return;
    const error = 'Sign in, or send the header "Authorization: Bearer TOKEN".';
    await reply.code(401).header('www-authenticate', 'Bearer').send({ error });
  });
  api.get('/api/site', siteState);
  api.get('/api/strings', (): StringState[] =>
    [...site.strings.keys()].map((id) => ({
      id,
      reading: store.latestVerdict(id, 'reading'),
      curve: store.latestVerdict(id, 'curve'),
    })),
  );
  api.get<{ Querystring: { string?: string } }>('/api/curves/latest', (request, reply) => {
    const string = site.strings.get(request.query.string ?? '');
    const curve = string && store.latestCurve(string.id);
    if (curve) return curvePlot(curve, string.twin);
    const error = string ? 'This string has no curve yet.' : 'Give ?string= the id of a string in the site file.';
    return reply.code(404).send({ error });
  });
}

/** The page, which holds no data and is open, and the routes, which need the token. */
export function createServer(parts: ServerParts): FastifyInstance {
  const { access } = parts;
  const server = Fastify({ bodyLimit: 4096, forceCloseConnections: true });
  server.addHook('onRequest', async (_, reply) => void reply.headers(HEADERS));
  server.get('/healthz', () => ({ status: 'ok' }));
  server.get<{ Querystring: { token?: unknown } }>('/', (request, reply) => {
    const { token } = request.query;
    if (token === undefined) return reply.sendFile('index.html');
    if (access.isToken(token)) reply.header('set-cookie', access.signInCookie());
    // The redirect takes the token out of the address bar.
    return reply.redirect('./', 303);
  });
  server.post<{ Body?: { token?: unknown } }>('/api/sign-in', (request, reply) => {
    if (!access.isToken(request.body?.token)) return reply.code(401).send({ error: 'That is not the token.' });
    return reply.header('set-cookie', access.signInCookie()).code(204).send();
  });
  server.register(async (api) => {
    dataRoutes(api, parts);
    sweepRoute(api, parts);
  });
  server.register(fastifyStatic, { root: PAGE_FOLDER, index: false });
  return server;
}
