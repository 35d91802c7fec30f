import { expect, test } from 'vitest';
import { parseTcpAddress } from './address.ts';

test.for([
  ['192.0.2.10:502', '192.0.2.10', 502],
  ['inverter-1.local:1502', 'inverter-1.local', 1502],
  ['[::1]:65535', '::1', 65535],
])('reads %s', ([text, host, port]) => {
  expect(parseTcpAddress(text)).toEqual({ host, port });
});

test.for([
  '',
  'host',
  ':502',
  'host:0',
  'host:65536',
  'host:5e2',
  '::1:502',
  '[host]:502',
  '192.0.2:502',
  'tcp://host:502',
])('refuses "%s"', (text) => expect(parseTcpAddress(text)).toBeNull());
