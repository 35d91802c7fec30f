import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { readingOf, siteFile, sweepOf } from '../agent/site/site.fixture.ts';
import { startScriptedDevice } from '../firmware-bridge/devices.fixture.ts';
import { listenOnLoopback } from '../firmware-bridge/emulators/loopback-server.ts';
import { loadDump, RIGHT_VALUES } from '../firmware-bridge/sunspec/dumps.fixture.ts';
import { SHIPPED_BUNDLE } from '../models/bundle/read-bundle.ts';
import { curveOf } from '../models/module.fixture.ts';
import { maximumPowerPoint } from '../models/physics/circuit.ts';
import { jsonLines, runCli, startCli } from '../testing/cli.ts';
import { scratchFile, scratchFolder } from '../testing/scratch.ts';
import { csvFile } from './samples.fixture.ts';

const minute = (number) => ({ time: Date.UTC(2026, 5, 1, 12, number) });
const [HEALTHY, SHORTED] = [[], [{ kind: 'short', modules: 3 }]].map((faults) => curveOf(10, [faults]));
const READINGS = [
  readingOf({ ...maximumPowerPoint(SHORTED), ...minute(3), label: '=1+1' }),
  readingOf({ ...maximumPowerPoint(HEALTHY), ...minute(1), ambientTemp: 21.5 }),
  readingOf({ voltage: 310, current: null, ...minute(4) }),
];
const config = (text = siteFile()) => ['--config', scratchFile('site.yaml', text)];
const files = async () => [await csvFile(READINGS), await csvFile([sweepOf(SHORTED, minute(2))])];

describe('diagnose', () => {
  test('prints the verdicts of several files in time order, and nothing else on standard output', async () => {
    const { status, stdout, stderr } = await runCli('diagnose', ...config(), '--json', ...(await files()));
    expect(jsonLines(stdout).map(({ kind, verdict }) => `${kind} ${verdict}`)).toEqual([
      'reading normal',
      'curve short_circuit',
      'reading short_circuit',
      'reading not_judged',
    ]);
    expect([status, stderr]).toEqual([0, '4 samples: 2 short_circuit, 1 normal, 1 not_judged.\n']);
  });

  test('prints a table without --json', async () => {
    const { stdout } = await runCli('diagnose', ...config(), ...(await files()));
    expect(stdout.split('\n')[2]).toMatch(/^2026-06-01T12:02:00.000Z +s1 +c1 +short_circuit +[01]\.\d\d +Voc is 30 %/);
  });

  test('refuses a damaged bundle by the name of its file', async () => {
    const models = scratchFolder();
    cpSync(SHIPPED_BUNDLE, models, { recursive: true });
    writeFileSync(join(models, 'cnn.onnx'), readFileSync(join(models, 'cnn.onnx')).subarray(0, 5000));
    const result = await runCli('diagnose', ...config(), '--models', models, ...(await files()));
    expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('cnn.onnx is damaged') });
  });
});

test('import adds a file once, and what export prints imports to the same', async () => {
  const [first, second] = [scratchFolder(), scratchFolder()];
  const store = async (data, paths) => (await runCli('import', ...config(), '--data', data, ...paths)).stdout;
  const exported = (data) =>
    Promise.all(
      ['readings', 'curves'].map(async (kind) => (await runCli('export', '--data', data, '--kind', kind)).stdout),
    );
  expect(await store(first, await files())).toBe('Stored 4 new samples; 0 already stored.\n');
  const tables = await exported(first);
  expect(tables[0]).toContain('2026-06-01T12:04:00.000Z,s1,310,,900,45');
  expect(tables[0]).not.toMatch(/,"?=1/);
  const copies = tables.map((table) => scratchFile('export.csv', table));
  expect(await store(first, [...copies, ...(await files())])).toBe('Stored 0 new samples; 8 already stored.\n');
  await store(second, copies);
  expect(await exported(second)).toEqual(tables);
});

test('import stores nothing when one of its files is bad', async () => {
  const data = join(scratchFolder(), 'data');
  const { status, stderr } = await runCli('import', ...config(), '--data', data, ...(await files()), 'absent.csv');
  expect([status, existsSync(data)]).toEqual([2, false]);
  expect(stderr).toContain('absent.csv');
});

test('read prints the values of a recorded inverter', async (context) => {
  const device = await startScriptedDevice(loadDump(context, 'sma-sb36-20250518'));
  const read = (...flags) => runCli('read', '--profile', 'sunspec', '--tcp', device.address, ...flags);
  const right = { ...RIGHT_VALUES['sma-sb36-20250518'], irradiance: null, moduleTemp: null };
  expect(JSON.parse((await read('--json')).stdout)).toMatchObject(right);
  expect((await read()).stdout).toMatch(/Input 1 +301 V, 7.3 A/);
});

test('read exits with 1, and no stack, when nothing answers', async () => {
  const gone = await listenOnLoopback(() => {});
  await gone.close();
  const { status, stdout, stderr } = await runCli('read', '--profile', 'sunspec', '--tcp', gone.address);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toContain(gone.address);
  expect(stderr).not.toContain('    at ');
});

test('run serves with the token of the environment, and stops cleanly when asked', async () => {
  const flags = ['--data', scratchFolder(), '--host', '127.0.0.1', '--port', '0'];
  const { child, output, ended } = startCli(['run', ...config(), ...flags], { STRINGWATCH_TOKEN: 'secret' });
  const port = await vi.waitFor(() => output.stderr.match(/port (\d+)/)[1], { timeout: 60_000 });
  const response = await fetch(`http://127.0.0.1:${port}/api/strings`, { headers: { authorization: 'Bearer secret' } });
  expect(await response.json()).toEqual([{ id: 's1', reading: null, curve: null }]);
  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ status: 0, stdout: '', stderr: expect.not.stringContaining('secret') });
});

test.for([
  ['an unknown command', () => ['diagnos'], 'Did you mean diagnose'],
  ['a missing flag', () => ['diagnose', 'a.csv'], '--config'],
  ['a port that is no number', () => ['demo', '--port', 'x'], 'whole number'],
  ['no address', () => ['read', '--profile', 'sunspec'], 'exactly one'],
  ['a wrong site file', () => ['diagnose', ...config(siteFile().replace('33', '43')), 'a.csv'], 'line 8'],
  ['an empty data folder', () => ['export', '--data', scratchFolder(), '--kind', 'curves'], 'holds no Stringwatch'],
])('%s exits with 2, and says why', async ([, args, message]) => {
  expect(await runCli(...args())).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});
