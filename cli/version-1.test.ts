// What the first release stored. Every later one must open it whole, so testing/version-1 is never regenerated.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ALL_TIME } from '../agent/store/sample-rows.ts';
import { openStore } from '../agent/store/store.fixture.ts';
import { sum } from '../models/numeric.ts';
import { eventually, jsonLines, runCli, startServer } from '../testing/cli.ts';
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

test('its readings become slots, its incident keeps its id, and its calibration goes on', async () => {
  const data = scratchFolder();
  cpSync(fixture('stringwatch.db'), join(data, 'stringwatch.db'));
  const store = openStore(data);
  const [[, learnt]] = store.settings.get('monitor.file').strings;
  const agent = await startServer(['run', ...CONFIG, '--data', data]);
  await eventually(() =>
    expect([store.changes.isPending, store.settings.get('checkpoint') !== null]).toEqual([false, true]),
  );
  expect(await agent.api('incidents')).toMatchObject([
    { id: '7e24-f1', opened: '2026-06-11T12:04:00.000Z', closed: null },
  ]);
  expect(sum(store.slots.within(ALL_TIME).map(({ readings }) => readings))).toBe(22);
  const [[, memory]] = (await agent.api('support')).monitor.strings;
  expect(learnt.readings.sensors.voltage.calibration.count).toBeGreaterThan(0);
  expect(memory.readings.sensors.voltage.calibration).toEqual(learnt.readings.sensors.voltage.calibration);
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
