// The outside programs that tests run against. Plain JavaScript, because scripts/install-test-tools.js reads it too.
import { spawnSync } from 'node:child_process';

/** Debian's own interpreter: another python3 on the PATH does not see Debian's packages. */
export const PYTHON = '/usr/bin/python3';

export const TOOLS = {
  socat: { packages: ['socat'], probe: ['socat', '-V'] },
  pymodbus: {
    packages: ['python3-pymodbus', 'python3-serial', 'python3-serial-asyncio'],
    probe: [PYTHON, '-c', 'import pymodbus.server, serial, serial_asyncio'],
  },
  onnx: { packages: ['python3-onnx'], probe: [PYTHON, '-c', 'import onnx'] },
  mosquitto: { packages: ['mosquitto'], probe: ['test', '-x', '/usr/sbin/mosquitto'] },
  postgresql: { packages: ['postgresql'], probe: ['sh', '-c', 'ls /usr/lib/postgresql/*/bin/initdb'] },
  promtool: { packages: ['prometheus'], probe: ['promtool', '--version'] },
  openssl: { packages: ['openssl'], probe: ['openssl', 'version'] },
  systemd: { packages: ['systemd'], probe: ['systemd-analyze', '--version'] },
  chromium: { packages: ['chromium'], probe: ['chromium', '--version'] },
};

export function isInstalled(tool) {
  const [command, ...args] = TOOLS[tool].probe;
  return spawnSync(command, args, { stdio: 'ignore' }).status === 0;
}
