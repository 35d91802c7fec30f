import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Endpoint } from './link.ts';

/** The same for all names of one port or host, as far as they can be told without opening it. */
export function busKey(endpoint: Endpoint): string {
  if (endpoint.kind === 'tcp') return `${endpoint.host.toLowerCase()}:${endpoint.port}`;
  try {
    return realpathSync(endpoint.name);
  } catch {
    return resolve(endpoint.name);
  }
}

/** What all devices on one bus must agree on, in words. */
export function lineSettings(endpoint: Endpoint): string {
  if (endpoint.kind === 'tcp') return endpoint.transparent ? 'RTU through a transparent gateway' : 'Modbus TCP';
  return `${endpoint.baud} baud with parity ${endpoint.parity}${endpoint.stopBits === 2 ? ' and 2 stop bits' : ''}`;
}
