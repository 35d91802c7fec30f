import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PROBES, probeFrame, takeReplies } from './probe-frames.ts';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

test('a probe is the read that the standard gives', () => {
  expect(probeFrame('rtu', 1, PROBES[1])).toEqual(hex('01 04 0000 0001 31ca'));
  expect(probeFrame('tcp', 7, PROBES[0])).toEqual(hex('0307 0000 0006 07 03 9c40 0002'));
  expect(() => probeFrame('rtu', 87, PROBES[0])).toThrow(/tracer command/);
});

test.for([
  ['rtu', '01 04 0000 0001 31ca ff 01 83 02 c0f1', { unit: 1, functionCode: 3, exception: 2 }],
  ['tcp', '0409 0000 0005 ff 04 02 0064', { unit: 9, functionCode: 4, exception: null }],
])('a reply over %s is found wherever its bytes are split', ([framing, text, reply]) => {
  const bytes = hex(text);
  for (let at = 0; at < bytes.length; at++) {
    const first = takeReplies(framing, bytes.subarray(0, at));
    const second = takeReplies(framing, Buffer.concat([first.rest, bytes.subarray(at)]));
    expect([first.replies, second.replies]).toEqual([[], [reply]]);
  }
});

test.for(['rtu', 'tcp'])('arbitrary bytes over %s make no unit, and are not hoarded', (framing) => {
  const property = fc.property(fc.uint8Array({ maxLength: 300, size: 'max' }), (bytes) => {
    const { replies, rest } = takeReplies(framing, Buffer.from(bytes));
    expect(replies).toEqual([]);
    expect(rest.length).toBeLessThan(50);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
