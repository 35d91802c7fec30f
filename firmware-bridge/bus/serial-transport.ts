import type { SerialPort } from 'serialport';
import { DeviceError } from '../device-error.ts';
import { EXPIRED, within } from './deadline.ts';
import type { SerialEndpoint, Transport } from './link.ts';

/** The binding gives no error codes, only the system's text. */
const CURES: [RegExp, string][] = [
  [
    /no such file/i,
    'Check the path, and that the adapter is plugged in. Paths under /dev/serial/by-id/ do not change.',
  ],
  [/permission denied/i, 'Add this user to the group that owns the port, usually "dialout".'],
  [/lock|busy/i, 'Another program holds the port, or the site file names it by two different paths.'],
  [/native build|cannot find (module|package)/i, 'Run "npm rebuild @serialport/bindings-cpp".'],
];

function release(port: SerialPort): Promise<void> {
  return new Promise((resolve) => {
    if (port.opening) port.once('open', () => port.close());
    // An unplugged port closes itself, and stays locked until that is done.
    if (port.closing) port.once('close', () => resolve());
    else port.close(() => resolve());
  });
}

export async function openSerial(endpoint: SerialEndpoint, timeoutMs: number, signal: AbortSignal): Promise<Transport> {
  try {
    const { SerialPort } = await import('serialport');
    signal.throwIfAborted();
    const port = new SerialPort({
      path: endpoint.name,
      baudRate: endpoint.baud,
      parity: endpoint.parity,
      stopBits: endpoint.stopBits ?? 1,
      autoOpen: false,
    });
    // Without a listener, an error on a port that has been given up would end the process.
    port.on('error', () => {});
    const opened = new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
    // Opening cannot be cancelled, so the signal is left to the caller, which then closes the port.
    if ((await within(opened, timeoutMs)) === EXPIRED) {
      await release(port);
      throw new Error(`it did not open within ${timeoutMs / 1000} s`);
    }
    return {
      stream: port,
      release: () => release(port),
      setControlLines: (high) =>
        new Promise((resolve) => port.set({ dtr: high, rts: high }, (error) => resolve(!error))),
    };
  } catch (cause) {
    signal.throwIfAborted();
    const reason = (cause as Error).message.replace(/^Error:? /, '');
    const cure = CURES.find(([pattern]) => pattern.test(reason))?.[1] ?? 'Check that the path names a serial port.';
    throw new DeviceError('unreachable', `Cannot open ${endpoint.name}: ${reason}. ${cure}`, { cause });
  }
}
