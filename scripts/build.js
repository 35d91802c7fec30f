// Compiles the source into dist/, and bundles the two pages.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

rmSync('dist', { recursive: true, force: true });
// `npm run typecheck` checks the types; skipping that here keeps `npm start` quick on a Raspberry Pi.
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck'], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
for (const root of ['page/box', 'page/desk']) {
  const options = { outDir: `../../dist/${root}`, emptyOutDir: true, assetsInlineLimit: 0 };
  await build({ root, base: './', configFile: false, logLevel: 'warn', build: options });
  for (const name of readdirSync(`dist/${root}/assets`)) {
    const path = `dist/${root}/assets/${name}`;
    writeFileSync(`${path}.gz`, gzipSync(readFileSync(path), { level: 9 }));
  }
}
