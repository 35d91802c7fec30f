import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { get as httpGet } from 'node:http';
import { get as httpsGet } from 'node:https';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Access, TOKEN_FILE } from '../../api/server/access.ts';
import { TOKEN } from '../../testing/cli.ts';
import { needTools } from '../../testing/needs.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { startTestAgent } from '../agent.fixture.ts';
import { testSite } from '../site/site.fixture.ts';

const statusOf = (get, options) =>
  new Promise((resolve, reject) =>
    get(options, (response) => resolve(response.resume().statusCode)).on('error', reject),
  );
const signIn = (agent, token) =>
  agent.request('/api/sign-in', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ token }),
  });

test('every route of the OpenAPI document needs the token, and the health check does not', async () => {
  const agent = await startTestAgent();
  expect((await agent.request('/healthz')).status).toBe(200);
  const { paths } = await agent.get('/api/openapi.json');
  expect(paths['/api/history'].get.parameters).toContainEqual(
    expect.objectContaining({ name: 'from', required: true }),
  );
  expect(Object.keys(paths)).toEqual(expect.arrayContaining(['/api/strings', '/api/incidents', '/metrics']));
  for (const [path, operations] of Object.entries(paths)) {
    for (const secret of [{}, { authorization: `Bearer ${TOKEN}x` }, { authorization: TOKEN }]) {
      const request = {
        method: Object.keys(operations)[0],
        headers: { ...secret, 'content-type': 'application/json' },
      };
      expect([path, (await agent.request(`${path}?token=${TOKEN}`, request)).status]).toEqual([path, 401]);
    }
  }
});

test('the link signs a browser in with the right token only, and the cookie does not hold it', async () => {
  const agent = await startTestAgent();
  expect((await agent.request('/?token=wrong')).headers.get('set-cookie')).toBeNull();
  const cookie = (await agent.request(`/?token=${TOKEN}`)).headers.get('set-cookie');
  expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
  expect(decodeURIComponent(cookie)).not.toContain(TOKEN);
  expect((await agent.request('/api/strings', { headers: { cookie: cookie.split(';')[0] } })).status).toBe(200);
});

test('guessing is shut out, even when the guess is then right', async () => {
  const agent = await startTestAgent();
  for (let guess = 0; guess < 10; guess++) expect((await signIn(agent, `${guess}`)).status).toBe(401);
  expect((await signIn(agent, TOKEN)).status).toBe(429);
});

test('a token made at first start is kept only as a hash, and outlives a restart', () => {
  const folder = scratchFolder();
  const { newToken } = Access.open(folder);
  const again = Access.open(folder);
  expect([
    again.newToken,
    again.access.isToken(newToken),
    Access.open(scratchFolder()).access.isToken(newToken),
  ]).toEqual([undefined, true, false]);
  const stored = readFileSync(join(folder, TOKEN_FILE), 'utf8');
  expect([readdirSync(folder), stored.includes(newToken), statSync(join(folder, TOKEN_FILE)).mode & 0o777]).toEqual([
    [TOKEN_FILE],
    false,
    0o600,
  ]);
  const cookieName = again.access.cookie(newToken, false).split('=')[0];
  for (const hash of stored.trim().split('\n'))
    expect(again.access.allows({ authorization: `Bearer ${hash}`, cookie: `${cookieName}=${hash}` })).toBe(false);
});

test.for([
  ['127.0.0.1:1', 200],
  ['[::1]:8080', 200],
  ['box.example', 200],
  ['rebound.example', 403],
  ['127.0.0.1.rebound.example', 403],
])('the Host header %s gets %i', async ([host, status]) => {
  const { port } = await startTestAgent(testSite(), { allowHost: ['box.example'] });
  expect(
    await statusOf(httpGet, {
      host: '127.0.0.1',
      port,
      path: '/api/strings',
      headers: { host, authorization: `Bearer ${TOKEN}` },
    }),
  ).toBe(status);
});

test.for([
  [{ 'content-type': 'text/plain' }, 403],
  [{ 'content-type': 'application/json', 'sec-fetch-site': 'same-site' }, 403],
  [{ 'content-type': 'application/json', origin: 'http://127.0.0.1:1' }, 403],
  [{ 'content-type': 'application/json', 'sec-fetch-site': 'same-origin' }, 200],
])('a change with a valid cookie and %j gets %i', async ([headers, status]) => {
  const agent = await startTestAgent();
  const cookie = (await signIn(agent, TOKEN)).headers.get('set-cookie').split(';')[0];
  expect(
    (
      await agent.request('/api/recalibrate', {
        method: 'POST',
        headers: { ...headers, cookie },
        body: '{"string":"s1"}',
      })
    ).status,
  ).toBe(status);
});

test('with a certificate it speaks HTTPS, and with half a pair it says so', async (context) => {
  needTools(context, 'openssl');
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(scratchFolder(), name));
  const subject = ['-subj', '/CN=box', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'ed25519', '-nodes', ...subject, '-out', cert, '-keyout', key], {
    stdio: 'ignore',
  });
  const { port } = await startTestAgent(testSite(), { cert, key });
  expect(await statusOf(httpsGet, { host: '127.0.0.1', port, path: '/healthz', ca: readFileSync(cert) })).toBe(200);
  await expect(startTestAgent(testSite(), { cert })).rejects.toThrow('--cert and --key');
});

test('the support bundle holds no secret', async () => {
  const site = testSite(undefined, {
    mqtt: { url: 'mqtt://user:hush1@127.0.0.1:1', password: 'hush2' },
    webhook: 'http://127.0.0.1:1/hush3',
  });
  const bundle = await (await startTestAgent(site)).text('/api/support');
  expect(JSON.parse(bundle).design.strings.s1.series).toBe(10);
  expect(bundle).not.toMatch(new RegExp(`hush|${TOKEN}`));
});
