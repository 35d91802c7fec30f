// SerialPort.list() needs udevadm, which small boxes and containers lack. This reads names only, and opens no port.
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';

export interface SerialPortName {
  path: string;
  /** The best name for a site file: ttyUSB0 can be ttyUSB1 after a restart. */
  stablePath: string;
}

const PORT_NAME = /^(tty(USB|ACM|AMA|SC|S|mxc|THS)\d+|cu\..+)$/;

function pathsIn(folder: string, pattern = /./): string[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => pattern.test(name)) : [];
  return names.sort().map((name) => join(folder, name));
}

/** `root` holds dev and sys. */
export function stablePathOf(path: string, root = '/'): string {
  const links = ['by-id', 'by-path'].flatMap((kind) => pathsIn(join(root, 'dev/serial', kind)));
  if (links.includes(path) || !existsSync(path)) return path;
  return links.find((link) => existsSync(link) && realpathSync(link) === realpathSync(path)) ?? path;
}

export function listSerialPorts(root = '/'): SerialPortName[] {
  // Linux names a set of ttyS ports whether or not they exist, and gives the absent ones type 0.
  const isPresent = (path: string): boolean => {
    const type = join(root, 'sys/class/tty', path.replace(/.*\//, ''), 'type');
    return !existsSync(type) || readFileSync(type, 'utf8').trim() !== '0';
  };
  return pathsIn(join(root, 'dev'), PORT_NAME)
    .filter(isPresent)
    .map((path) => ({ path, stablePath: stablePathOf(path, root) }));
}
