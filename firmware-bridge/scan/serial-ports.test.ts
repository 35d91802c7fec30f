import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../testing/scratch.ts';
import { listSerialPorts } from './serial-ports.ts';

test('ports are listed under their most stable names, without those that do not exist', () => {
  const root = scratchFolder();
  const place = (path) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  for (const name of ['tty1', 'ttyS0', 'ttyS1', 'ttyUSB0', 'ttyUSB1']) writeFileSync(place(`dev/${name}`), '');
  writeFileSync(place('sys/class/tty/ttyS0/type'), '4\n');
  writeFileSync(place('sys/class/tty/ttyS1/type'), '0\n');
  const links = { 'by-id/usb-a': 'ttyUSB0', 'by-id/gone': 'ttyUSB7', 'by-path/1': 'ttyUSB0', 'by-path/2': 'ttyUSB1' };
  for (const [link, name] of Object.entries(links)) symlinkSync(`../../${name}`, place(`dev/serial/${link}`));
  expect(listSerialPorts(root).map(({ stablePath }) => stablePath)).toEqual(
    ['ttyS0', 'serial/by-id/usb-a', 'serial/by-path/2'].map((name) => join(root, 'dev', name)),
  );
});
