import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { siteFile } from '../agent/site/site.fixture.ts';
import { emptyDatabase } from '../central/central.fixture.ts';
import { eventually, jsonLines, runCli, startCli, startServer } from '../testing/cli.ts';
import { scratchFile, scratchFolder } from '../testing/scratch.ts';
import { startVirtualPlant } from './demo/virtual-plant.ts';
import { csvFile, history } from './samples.fixture.ts';

const LONG = 400_000;
/** Most of the voltage and of the current is gone, which no one shipped class explains. */
const STRANGE = [
  { kind: 'short', modules: 11 },
  { kind: 'soiling', light: 0.3 },
];

test('an unknown fault gets ten labels, and after sync, a killed worker and rollout it is named', {
  timeout: LONG,
}, async (context) => {
  const { database } = await emptyDatabase(context, 'PostgreSQL');
  const faults = [[], [{ kind: 'short', modules: 3 }], [], []];
  const plant = await startVirtualPlant(faults);
  onTestFinished(() => plant.close());
  const data = scratchFolder();
  const flags = [
    '--config',
    scratchFile('site.yaml', plant.siteFile.replace('pollSeconds: 2', 'pollSeconds: 0.5')),
    '--data',
    data,
  ];
  const jobs = ['--database', database, '--job-seconds'];
  const [agent, central] = await Promise.all([
    startServer(['run', ...flags]),
    startServer(['central', 'serve', '--data', scratchFolder(), ...jobs, '90']),
  ]);
  const readings = async () => (await agent.api('strings')).slice(0, 4).map(({ reading }) => reading);
  const expectVerdicts = (...names) =>
    eventually(async () => expect((await readings()).map((one) => one?.verdict)).toEqual(names));
  await expectVerdicts('normal', 'short_circuit', 'normal', 'normal');
  faults[2] = STRANGE;
  await expectVerdicts('normal', 'short_circuit', 'unknown', 'normal');

  const times = new Set();
  await eventually(async () => expect(times.add(Date.parse((await readings())[2].time)).size).toBe(10));
  const spans = [...times].map((time) => ({ string: 's3', kind: 'reading', from: time, to: time }));
  await agent.api('labels', { action: 'review', author: 'Night shift', label: 'burnt connector box', spans });
  const code = (await runCli('central', 'invite', '--database', database, '--name', 'north')).stdout.trim();
  await runCli('enrol', '--data', data, central.url, code);
  expect((await runCli('sync', ...flags)).stdout).toContain('Sent 1 labels');

  const doomed = startCli(['central', 'worker', ...jobs, '90']);
  await eventually(() => expect(doomed.output.stderr).toContain('Retraining'));
  doomed.child.kill('SIGKILL');
  startCli(['central', 'worker', ...jobs, '8']);
  const { lastRetraining, bundles } = await eventually(async () => {
    const detail = await central.api('agent?name=north');
    expect(detail.lastRetraining).not.toBeNull();
    return detail;
  }, LONG);
  expect(lastRetraining, lastRetraining.report).toMatchObject({
    promoted: true,
    report: expect.stringContaining('the later part of an incident'),
  });
  await runCli('sync', ...flags);
  faults[3] = [{ kind: 'seriesResistance', resistance: 8 }];
  await expectVerdicts('normal', 'short_circuit', 'burnt connector box', 'degradation');
  expect((await readings())[0].bundle).toBe(bundles[0].id);
  await agent.api('models/rollback', {});
  await expectVerdicts('normal', 'short_circuit', 'unknown', 'degradation');
});

test('a bundle trained on wrong labels is rejected', { timeout: LONG }, async () => {
  const wrong = { normal: 'short_circuit', short_circuit: 'normal' };
  const samples = history('reading', 200, 1, Object.keys(wrong)).map((sample) => ({
    ...sample,
    label: wrong[sample.label],
  }));
  const out = join(scratchFolder(), 'bundle');
  const { stdout } = await runCli(
    'retrain',
    '--json',
    '--config',
    scratchFile('site.yaml', siteFile()),
    '--out',
    out,
    await csvFile(samples),
  );
  expect(jsonLines(stdout)).toMatchObject([{ promoted: false, summary: expect.stringContaining('rejected') }]);
  expect(existsSync(out)).toBe(false);
});
