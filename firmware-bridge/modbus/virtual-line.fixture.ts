import { Socket } from 'node:net';
import { onTestFinished, vi } from 'vitest';
import * as serialTransport from '../bus/serial-transport.ts';
import * as tcpTransport from '../bus/tcp-transport.ts';
import { DeviceError } from '../device-error.ts';
import { withCrc } from '../devices.fixture.ts';

/** Settings for each way to reach the virtual line. Nothing is opened: the transports are replaced. */
export const LINKS = {
  serial: { serial: '/virtual/tty' },
  transparent: { tcp: '127.0.0.1:1', transparent: true },
  tcp: { tcp: '127.0.0.1:1' },
};

export const passSeconds = (seconds) => vi.advanceTimersByTimeAsync(1000 * seconds);

/** Lets virtual time pass until `work` has settled. Gives its value, or its error. */
export async function settled(work) {
  let isDone = false;
  const outcome = work.catch((error) => error).finally(() => (isDone = true));
  await passSeconds(0);
  while (!isDone) await vi.advanceTimersToNextTimerAsync();
  return outcome;
}

/**
 * One bus in memory and in virtual time, so that a night takes a moment and no result depends on the machine's load.
 * `onRequest` gets each request's unit, PDU and bytes. As the worst gateways do, the line frames a reply over TCP
 * with the newest transaction ID, and hands it to the newest connection.
 */
export function virtualLine(kind, onRequest) {
  vi.useFakeTimers();
  let [socket, transaction] = [null, Buffer.alloc(2)];
  const line = {
    isReachable: true,
    /** The times of the attempts to connect, and of the requests. */
    attempts: [],
    requests: [],
    isConnected: () => socket !== null,
    onConnect: () => {},
    frame: (unit, pdu) =>
      kind === 'tcp'
        ? Buffer.concat([transaction, Buffer.from([0, 0, 0, pdu.length + 1, unit]), pdu])
        : withCrc(unit, pdu),
    send: (bytes) => socket?.emit('data', bytes),
    reply: (unit, pdu, delayMs = 20) => setTimeout(() => line.send(line.frame(unit, pdu)), delayMs),
    hangUp: () => socket?.emit('end'),
  };
  const write = (bytes) => {
    const body = kind === 'tcp' ? bytes.subarray(6) : bytes.subarray(0, -2);
    transaction = bytes.subarray(0, 2);
    line.requests.push(performance.now());
    onRequest({ unit: body[0], pdu: body.subarray(1), bytes, line });
    return true;
  };
  const open = async () => {
    line.attempts.push(performance.now());
    if (!line.isReachable) throw new DeviceError('unreachable', 'Cannot reach the virtual line.');
    const stream = Object.assign(Object.defineProperty(new Socket(), 'readyState', { value: 'open' }), { write });
    socket = stream;
    line.onConnect();
    return { stream, release: async () => (socket = null) };
  };
  vi.spyOn(tcpTransport, 'openTcp').mockImplementation(open);
  vi.spyOn(serialTransport, 'openSerial').mockImplementation(open);
  onTestFinished(() => {
    vi.restoreAllMocks();
    vi.useRealTimers();
  });
  return line;
}
