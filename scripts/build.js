// Compiles the agent into dist/ and bundles its page into dist/agent/page/.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { build } from 'vite';

rmSync('dist', { recursive: true, force: true });
// `npm run typecheck` checks the types; skipping that here keeps `npm start` quick on a Raspberry Pi.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck'], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
await build({
  root: 'agent/page',
  configFile: false,
  logLevel: 'warn',
  build: { outDir: '../../dist/agent/page', emptyOutDir: true, assetsInlineLimit: 0 },
});
