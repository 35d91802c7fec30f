import { connect } from 'node:net';
import { parseTcpAddress } from '../address.ts';
import { closedAfterTest } from '../devices.fixture.ts';
import { listenOnLoopback } from '../emulators/loopback-server.ts';

/** A module of 9 A and 40 V. */
export const CURVE = Array.from({ length: 101 }, (_, index) => ({
  voltage: 0.4 * index,
  current: 9 * (1 - (index / 100) ** 12),
}));

/** Stands in front of an emulator, and keeps every byte that is sent to it. */
export async function overheard({ address }) {
  const chunks = [];
  const tap = await listenOnLoopback((socket) => {
    const device = connect({ ...parseTcpAddress(address), noDelay: true });
    device.on('error', () => socket.destroy());
    socket.on('close', () => device.destroy()).on('data', (chunk) => chunks.push(chunk));
    socket.pipe(device).pipe(socket);
  });
  return closedAfterTest({ ...tap, heard: () => Buffer.concat(chunks) });
}
