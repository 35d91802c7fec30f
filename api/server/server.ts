import { existsSync, readdirSync, readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import Fastify, { type FastifyError, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { ServiceError } from '../service/service-error.ts';
import { VERSION } from '../service/version.ts';
import type { Access } from './access.ts';
import { checkHost, checkOrigin, Guesses, HttpError } from './guards.ts';
import { handlerOf, openApiOf, type Route } from './route.ts';

export interface Listening {
  host: string;
  /** 0 takes any free port. */
  port: number;
  /** Host names, besides the machine's own. */
  allowHost?: string[];
  /** Paths of PEM files. With both, it speaks HTTPS. */
  cert?: string;
  key?: string;
}

export interface ServerParts extends Listening {
  /** They need the token. */
  routes: Route[];
  access: Access;
  /** Of the built page, which holds no data and is open. */
  pageFolder: string;
  log: Logger;
}

const HEADERS = {
  'content-security-policy':
    "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; object-src 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cross-origin-resource-policy': 'same-origin',
  'cache-control': 'no-store',
};
const PAGE_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};
/** Wrong tokens a minute from one address. A script with an old token makes many by itself. */
const GUESSES = { signIn: 10, bearer: 100 };

function sendPageFile(path: string, { headers }: FastifyRequest, reply: FastifyReply): FastifyReply {
  // The build leaves a compressed copy beside each file.
  const isCompressed = /\bgzip\b/.test(headers['accept-encoding'] ?? '') && existsSync(`${path}.gz`);
  if (isCompressed) reply.header('content-encoding', 'gzip');
  if (extname(path) !== '.html') reply.header('cache-control', 'max-age=31536000, immutable');
  return reply
    .header('vary', 'accept-encoding')
    .type(PAGE_TYPES[extname(path)])
    .send(readFileSync(isCompressed ? `${path}.gz` : path));
}

function addPage(server: FastifyInstance, { access, pageFolder, cert }: ServerParts): void {
  const guesses = new Guesses(GUESSES.signIn);
  const signsIn = (token: unknown, { ip }: FastifyRequest, reply: FastifyReply): boolean => {
    guesses.check(ip);
    if (access.isToken(token)) reply.header('set-cookie', access.cookie(token, cert !== undefined));
    else guesses.noteWrong(ip);
    return access.isToken(token);
  };
  server.get<{ Querystring: { token?: unknown } }>('/', (request, reply) => {
    if (request.query.token === undefined) return sendPageFile(join(pageFolder, 'index.html'), request, reply);
    signsIn(request.query.token, request, reply);
    // The redirect takes the token out of the address bar.
    return reply.redirect('./', 303);
  });
  server.post<{ Body?: { token?: unknown } }>('/api/sign-in', (request, reply) => {
    if (signsIn(request.body?.token, request, reply)) return { done: true };
    throw new HttpError(401, 'wrong_token', 'That is not the token.', 'token');
  });
  server.post('/api/sign-out', (_, reply) =>
    reply.header('set-cookie', access.cookie(null, cert !== undefined)).send({ done: true }),
  );
  const assets = join(pageFolder, 'assets');
  for (const name of existsSync(assets) ? readdirSync(assets) : []) {
    if (PAGE_TYPES[extname(name)])
      server.get(`/assets/${name}`, (request, reply) => sendPageFile(join(assets, name), request, reply));
  }
}

function addRoutes(api: FastifyInstance, { access, routes }: ServerParts): void {
  const guesses = new Guesses(GUESSES.bearer);
  api.addHook('onRequest', async ({ headers, ip }, reply) => {
    if (headers.authorization) guesses.check(ip);
    if (access.allows(headers)) return;
    if (headers.authorization) guesses.noteWrong(ip);
    reply.header('www-authenticate', 'Bearer');
    throw new HttpError(401, 'signed_out', 'Sign in, or send the header "Authorization: Bearer TOKEN".');
  });
  api.addContentTypeParser('application/octet-stream', (_, stream, done) => done(null, stream));
  for (const route of routes) api.route({ method: route.method, url: route.path, handler: handlerOf(route) });
  api.get('/api/openapi.json', () => openApiOf(routes, 'Stringwatch', VERSION));
}

function httpsOf({ cert, key }: Listening): { cert: Buffer; key: Buffer } | null {
  if (cert === undefined && key === undefined) return null;
  if (cert === undefined || key === undefined) throw new Error('one of the two is missing');
  return { cert: readFileSync(cert), key: readFileSync(key) };
}

/** The page, sign-in and the routes, behind their guards. The agent and the central site both serve through it. */
export function createServer(parts: ServerParts): FastifyInstance {
  let server: FastifyInstance;
  try {
    server = Fastify({ bodyLimit: 256 * 1024, forceCloseConnections: true, https: httpsOf(parts) }) as FastifyInstance;
  } catch (error) {
    throw new ServiceError(
      'bad_certificate',
      `TLS cannot start (${(error as Error).message}). Give --cert and --key a matching pair of PEM files.`,
    );
  }
  server.addHook('onRequest', async (_, reply) => void reply.headers(HEADERS));
  server.setErrorHandler((error: FastifyError, request, reply) => {
    if (error instanceof HttpError)
      return reply.code(error.status).send({ code: error.code, error: error.message, field: error.field });
    const status = error instanceof ServiceError ? 409 : (error.statusCode ?? 500);
    if (status >= 500) parts.log.error(`${request.method} ${request.routeOptions.url} failed: ${error.stack}`);
    return reply
      .code(status)
      .send({ code: error.code ?? 'failed', error: status < 500 ? error.message : `It failed: ${error.message}.` });
  });
  server.get('/healthz', () => ({ status: 'ok' }));
  server.register(async (guarded) => {
    guarded.addHook('onRequest', async ({ method, headers }) => {
      checkHost(headers.host ?? '', parts.allowHost ?? []);
      if (method === 'POST') checkOrigin(headers);
    });
    addPage(guarded, parts);
    guarded.register(async (api) => addRoutes(api, parts));
  });
  return server;
}

/** Gives the port. */
export async function listen(server: FastifyInstance, { host, port }: Listening): Promise<number> {
  try {
    await server.listen({ host, port });
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const causes: Record<string, string> = {
      EADDRINUSE: 'another program has that port. Stop it, or choose another with --port',
      EACCES: 'this user may not open that port. Choose one above 1023 with --port',
    };
    const cause = causes[code] ?? `${message}. Give --host an address of this machine`;
    throw new ServiceError('cannot_listen', `The page cannot be served on ${host}:${port}: ${cause}.`);
  }
  return (server.server.address() as AddressInfo).port;
}
