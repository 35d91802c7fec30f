import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { needData, needTools } from '../../testing/needs.ts';
import { DeviceError } from '../device-error.ts';
import { closedAfterTest, PATIENTLY, serialPortTo, testHub } from '../devices.fixture.ts';
import { listenOnLoopback } from '../emulators/loopback-server.ts';
import { decodeCurveBlock } from './prova-210-protocol.ts';

const NO_VALUE = 0xffffffff;
const ACCEPTED = Buffer.from([5, 0]);

function blockOf(fields) {
  const block = Buffer.alloc(1212);
  for (const [index, field] of fields.entries()) block.writeUInt32BE(field, 4 * index);
  return block;
}

/** 40 V and 7.5 A, in mV and 0.1 mA. */
const FIELDS = [
  40_000,
  75_000,
  75,
  ...Array.from({ length: 150 }, (_, index) => [260 * (149 - index), 500 * (index + 1)]).flat(),
];
const decode = (fields) => decodeCurveBlock(blockOf(fields), 'The tracer');

async function startTester(replies) {
  const heard = [];
  const server = await listenOnLoopback((socket) =>
    socket.on('data', (command) => {
      heard.push(String(command));
      socket.write({ '%': Buffer.alloc(3), S: Buffer.alloc(40, 1), A: '', ...replies }[String(command)[0]]);
    }),
  );
  return closedAfterTest({ ...server, heard });
}

describe('a sweep', () => {
  test.for(['tcp', 'serial'])(
    'over %s reads a recorded reply, and sends three commands only',
    async (kind, context) => {
      const recorded = readFileSync(needData(context, 'tracer-files/prova-210/autoscan-reply.hex'), 'utf8');
      if (kind === 'serial') needTools(context, 'socat');
      const tester = await startTester({ A: Buffer.from(recorded.replace(/\s/g, ''), 'hex') });
      const address = kind === 'tcp' ? tester.address : (await serialPortTo(`tcp:${tester.address}`)).path;
      const points = await testHub()
        .tracer({ profile: 'prova-210', [kind]: address })
        .sweep();
      expect(points).toHaveLength(151);
      expect([points[0], points[149], points[150]]).toEqual([
        { voltage: 0.417, current: 0 },
        { voltage: 0.357, current: 0.0139 },
        { voltage: 0, current: 0.014 },
      ]);
      expect(tester.heard.join('')).toMatch(/^%+S0000000400\rA$/);
    },
  );

  test.for([
    ['silence', { '%': '' }, 'timeout', /switched on/, 0],
    ['another device', { '%': 'Ready\r\n' }, 'bad_reply', /greeting wrongly/, 0],
    ['a short setup reply', { S: 'x' }, 'timeout', /setup line/, 0],
    ['loose leads', { A: Buffer.from([1]) }, 'leads_not_connected', /Clip them/, 1],
    ['an unknown answer', { A: Buffer.from([6, 0]) }, 'bad_reply', /0x0600/, 1],
    ['no block', { A: ACCEPTED }, 'timeout', /with a curve/, 1],
    ['a short block', { A: Buffer.concat([ACCEPTED, Buffer.alloc(700)]) }, 'bad_reply', /700 of a curve's 1212/, 1],
  ])('names %s, and never scans twice', async ([, replies, code, message, scans]) => {
    const tester = await startTester(replies);
    const sweep = testHub().tracer({ profile: 'prova-210', tcp: tester.address, timeoutSeconds: 0.3 }).sweep();
    await expect(sweep).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    expect(tester.heard.filter((command) => command === 'A')).toHaveLength(scans);
  });

  test('in progress is rejected when the hub closes', async () => {
    const tester = await startTester({ A: ACCEPTED });
    const hub = testHub();
    const sweep = hub.tracer({ profile: 'prova-210', tcp: tester.address, timeoutSeconds: 3600 }).sweep();
    await vi.waitUntil(() => tester.heard.includes('A'), PATIENTLY);
    await Promise.all([expect(sweep).rejects.toMatchObject({ code: 'closed' }), hub.close()]);
  });
});

describe('a curve block', () => {
  test('leaves out what is marked as missing', () => {
    const [voc, first, ...rest] = decode(FIELDS);
    expect(decode(FIELDS.with(1, NO_VALUE))).toEqual([voc, first, ...rest]);
    expect(decode(FIELDS.with(0, NO_VALUE))).toEqual([first, ...rest]);
    expect(decode(FIELDS.with(4, NO_VALUE))).toEqual([voc, ...rest]);
  });

  test.for([
    ['all zeros', [], /no power/],
    ['a voltage without current', FIELDS.map((field, index) => (index % 2 === 0 && index > 0 ? 0 : field)), /no power/],
    ['a point far above Voc', FIELDS.with(21, 400_000), /impossible/],
    ['a point far above Isc', FIELDS.with(22, 400_000), /impossible/],
    ['a maximum beyond its last point', FIELDS.with(2, 150), /impossible/],
  ])('with %s is refused', ([, fields, message]) => {
    expect(() => decode(fields)).toThrow(message);
  });

  test('with a stray byte is refused', () => {
    const block = blockOf(FIELDS);
    for (let at = 0; at < 1200; at += 7) {
      const slipped = Buffer.concat([block.subarray(0, at), Buffer.alloc(1), block.subarray(at, -1)]);
      expect(() => decodeCurveBlock(slipped, 'The tracer'), `at byte ${at}`).toThrow(/impossible/);
    }
  });

  test('of a real sweep is never called impossible', (context) => {
    const folder = needData(context, 'tracer-files/prova-210');
    const sweeps = readdirSync(folder)
      .filter((name) => name.endsWith('.csv'))
      .flatMap((name) => readFileSync(join(folder, name), 'utf8').split('Sample Number').slice(1));
    const outcomes = sweeps.map((text) => {
      // Whatever their labels say, these files hold V and mA.
      const pairs = [/Vopen.*,(.+)\s+Ishort.*,(.+)/.exec(text), ...text.matchAll(/^([\d.]+),([\d.]+),/gm)];
      const fields = pairs.flatMap(([, volts, milliamps]) => [Math.round(1000 * volts), Math.round(10 * milliamps)]);
      try {
        return decode(fields.toSpliced(2, 0, 0)).length > 0 && 'curve';
      } catch (error) {
        return error.code;
      }
    });
    expect(outcomes.filter((outcome) => outcome !== 'curve')).toEqual(['no_curve', 'no_curve']);
    expect(outcomes).toHaveLength(26);
  });

  test('of arbitrary bytes gives points or a DeviceError', () => {
    const field = fc.oneof(fc.nat(100_000), fc.integer({ min: 0, max: NO_VALUE }), fc.constant(NO_VALUE));
    const property = fc.property(fc.array(field, { maxLength: 303 }), (fields) => {
      let points = [];
      try {
        points = decode(fields);
      } catch (error) {
        expect(error).toBeInstanceOf(DeviceError);
      }
      expect(points.filter(({ voltage, current }) => !(voltage <= 1500 && current <= 100))).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
