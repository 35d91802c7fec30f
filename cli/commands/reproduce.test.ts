import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../testing/cli.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';

test("reproduce prints our figures beside the paper's, says what is simulated, and draws its plots", async () => {
  const out = scratchFolder();
  const { status, stdout } = await runCli('reproduce', 'meca', '--quick', '--out', out);
  expect(status).toBe(0);
  expect(stdout).toMatch(/simulated[\s\S]*0\.9082/i);
  const plots = readdirSync(out).map((file) => readFileSync(join(out, file), 'utf8'));
  expect(plots).toContainEqual(expect.stringMatching(/^<svg.*Pareto/s));
});

test('a wrong method or folder is refused before any work', async () => {
  expect(await runCli('reproduce', 'cnn')).toMatchObject({ status: 2, stderr: expect.stringContaining('fsr-ssl') });
  const { status, stderr } = await runCli('reproduce', 'meca', '--out', scratchFile('file', ''));
  expect([status, stderr]).toEqual([2, expect.stringContaining('Give --out a folder')]);
});
