// What the first release stored. Every later one must open it whole, so testing/version-1 is never regenerated.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, runCli, startServer } from '../testing/cli.ts';
import { scratchFolder } from '../testing/scratch.ts';

const fixture = (name) => join(import.meta.dirname, '../testing/version-1', name);
const CONFIG = ['--config', fixture('site.yaml')];

test('a version 1 database keeps its samples, labels and incidents', async () => {
  const data = scratchFolder();
  cpSync(fixture('stringwatch.db'), join(data, 'stringwatch.db'));
  const agent = await startServer(['run', ...CONFIG, '--data', data]);
  expect(await agent.api('incidents')).toMatchObject([{ string: 's1', verdict: 'short_circuit', closed: null }]);
  for (const kind of ['readings', 'curves'])
    expect((await runCli('export', '--data', data, '--kind', kind)).stdout).toBe(
      readFileSync(fixture(`${kind}.csv`), 'utf8'),
    );
});

test('a version 1 bundle diagnoses', async () => {
  const { stdout } = await runCli(
    'diagnose',
    '--json',
    ...CONFIG,
    '--models',
    fixture('bundle'),
    fixture('curves.csv'),
  );
  expect(jsonLines(stdout).map(({ verdict }) => verdict)).toEqual(['normal', 'short_circuit', 'degradation']);
});
