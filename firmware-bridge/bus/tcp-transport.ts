import { once } from 'node:events';
import { connect } from 'node:net';
import { DeviceError } from '../device-error.ts';
import { EXPIRED, within } from './deadline.ts';
import type { TcpEndpoint, Transport } from './link.ts';

const CHECK_HOST = 'Check the address and the network. An inverter may switch its network off at night.';

function explain({ code, message }: NodeJS.ErrnoException): string {
  if (code === 'ECONNREFUSED') {
    return 'the connection was refused. Check the port, that the device has it enabled, and that no other client holds it.';
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return 'the name is unknown. Check it, or give the IP address.';
  return `${message || code}. ${CHECK_HOST}`;
}

export async function openTcp(endpoint: TcpEndpoint, timeoutMs: number, signal: AbortSignal): Promise<Transport> {
  const socket = connect({ host: endpoint.host, port: endpoint.port, noDelay: true });
  // Not end(): that waits for a peer which may never close its side.
  const release = async (): Promise<void> => void socket.destroy();
  try {
    if ((await within(once(socket, 'connect'), timeoutMs, signal)) === EXPIRED) {
      throw new Error(`no answer within ${timeoutMs / 1000} s`);
    }
  } catch (cause) {
    await release();
    signal.throwIfAborted();
    throw new DeviceError('unreachable', `Cannot reach ${endpoint.name}: ${explain(cause as Error)}`, { cause });
  }
  return { stream: socket, release, setControlLines: async () => false };
}
