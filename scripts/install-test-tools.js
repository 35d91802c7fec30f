// Installs the Debian tools that tests need, where this user may. Otherwise it names the ones whose tests will skip.
import { spawnSync } from 'node:child_process';
import { isInstalled, TOOLS } from '../testing/debian-tools.js';

const missingTools = () => Object.keys(TOOLS).filter((tool) => !isInstalled(tool));
const packagesOf = (tools) => tools.flatMap((tool) => TOOLS[tool].packages);
const succeeds = ([command, ...args], stdio = 'ignore') => spawnSync(command, args, { stdio }).status === 0;

let missing = missingTools();
const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
const apt = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
if (missing.length > 0 && succeeds([...apt, '--version'])) {
  console.error(`Installing test tools: ${missing.join(', ')}`);
  succeeds([...apt, 'update'], ['ignore', 2, 2]);
  succeeds([...apt, 'install', '-y', '--no-install-recommends', ...packagesOf(missing)], ['ignore', 'ignore', 2]);
  missing = missingTools();
}
if (missing.length > 0) {
  console.error(`Tests that need ${missing.join(', ')} will ${process.env.CI ? 'fail' : 'be skipped'}.`);
  console.error(`To run them: sudo apt-get install ${packagesOf(missing).join(' ')}`);
}
