// Lets `npm start` and `npm test` work on a fresh clone. Plain JavaScript, because nothing is installed yet.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

const installRecord = 'node_modules/.package-lock.json';
const installed =
  existsSync(installRecord) &&
  existsSync('vendor/onnxruntime-node') &&
  statSync(installRecord).mtimeMs >= statSync('package-lock.json').mtimeMs;

if (!installed) console.error('Installing dependencies. Compiling SQLite can take a few minutes.');
// `npm ci` builds too, through `prepare`. Its output goes to standard error, which leaves standard output for results.
const command = installed ? 'npm run --silent build' : 'npm ci --include=dev';
process.exit(spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] }).status ?? 1);
