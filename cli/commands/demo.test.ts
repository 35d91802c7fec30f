import { expect, test, vi } from 'vitest';
import { openBrowser } from '../../testing/browser.ts';
import { startCli } from '../../testing/cli.ts';

async function startDemo() {
  const demo = startCli(['demo', '--port', '0']);
  const link = await vi.waitFor(() => new URL(demo.output.stdout.trim()), { timeout: 60_000 });
  return { ...demo, link };
}

test('the demo finds its shorted string through real polls, and traces the reference module', async () => {
  const { link, child, ended } = await startDemo();
  const headers = { authorization: `Bearer ${link.searchParams.get('token')}` };
  const expectStrings = async () =>
    expect(await (await fetch(new URL('/api/strings', link), { headers })).json()).toMatchObject([
      { id: 's1', reading: { verdict: 'normal' }, curve: null },
      { id: 's2', reading: { verdict: 'short_circuit', reason: expect.stringContaining('3 of 12 modules') } },
      { id: 's3', reading: { verdict: 'normal' } },
      { id: 'ref', reading: null, curve: { verdict: 'normal' } },
    ]);
  await vi.waitFor(expectStrings, { timeout: 60_000, interval: 200 });
  child.kill('SIGINT');
  expect((await ended).status).toBe(0);
});

test('on a phone, the page signs in, leads with the fault, draws the curve, and says when the agent is gone', async (context) => {
  const { page, problems } = await openBrowser(context, { width: 390, height: 844 });
  const { link, child } = await startDemo();
  await page.goto(link.origin);
  const signIn = async (token) => {
    await page.getByLabel('Token').fill(token);
    await page.getByRole('button', { name: 'Sign in' }).click();
  };
  await signIn('wrong');
  await page.getByText('That is not the token').waitFor();
  await signIn(link.searchParams.get('token'));

  await page.getByText('This plant is simulated').waitFor();
  await page.getByRole('article', { name: 'String ref' }).locator('canvas').waitFor();
  await page.getByText('1 to check · 3 normal').waitFor();
  expect(await page.getByRole('article').first().innerText()).toMatch(/^s2\s+✕\s+Short circuit/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  expect(problems).toEqual([]);

  child.kill();
  await page.getByRole('alert').getByText('The agent does not answer').waitFor();
  expect(await page.getByRole('article').count()).toBe(4);
});
