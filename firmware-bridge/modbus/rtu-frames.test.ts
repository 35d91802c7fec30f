import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withCrc } from '../devices.fixture.ts';
import { findReply, sortTraffic } from './rtu-frames.ts';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

test('an echo that starts like the reply is passed over', () => {
  const [request, reply] = [hex('01 03 0200 0001 85b2'), hex('01 03 02 002a 399b')];
  expect(findReply(request, request.subarray(0, 7))).toBeNull();
  expect(findReply(request, Buffer.concat([request, reply]))).toEqual(reply);
});

test('arbitrary bytes give nothing, or a frame with the unit, function and length of the request', () => {
  const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(1, 3, 4, 0x83)), { size: 'large' });
  const property = fc.property(bytes, (received) => {
    const reply = findReply(hex('01 03 0000 0002 c40b'), Buffer.from(received));
    expect(reply?.toString('hex') ?? '').toMatch(/^(|010304.{12}|0183.{6})$/);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a request is found among arbitrary bytes', () => {
  const request = hex('01 03 0000 0002 c40b');
  const property = fc.property(fc.uint8Array({ size: 'medium' }), fc.uint8Array(), (before, after) => {
    expect(sortTraffic(Buffer.concat([before, request, after])).requests).toContainEqual(request);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('no reply is taken for a request: not one whose CRC ends in zero, nor one whose data is a request', () => {
  const words = Array.from({ length: 2000 }, (_, word) => withCrc(1, [3, 4, 0, 0, word >> 8, word & 0xff]));
  const replies = [...words, withCrc(1, [3, 8, ...hex('01 03 0000 0002 c40b')])];
  expect(replies.some((reply) => reply.at(-1) === 0)).toBe(true);
  expect(sortTraffic(Buffer.concat(replies))).toEqual({ requests: [], strayBytes: 0 });
});
