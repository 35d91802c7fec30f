import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../testing/scratch.ts';

const ROOT = resolve(import.meta.dirname, '..');

/** A file, what it imports, how, and the rule that this breaks. */
const CASES = [
  ['central/storage/a.ts', 'agent/store/leaf.ts', 'type', 'imports-of-central'],
  ['central/storage/a.test.ts', 'agent/store/leaf.ts', 'value', null],
  ['page/box/parts/a.ts', 'api/schemas/leaf.ts', 'type', null],
  ['page/box/parts/b.ts', 'api/schemas/leaf.ts', 'value', 'only-types-in-page'],
  ['page/box/parts/c.ts', 'api/schemas/leaf.ts', 'both', 'only-types-in-page'],
  ['page/desk/a.ts', 'page/box/parts/leaf.ts', 'value', 'layers-of-page'],
  ['diagnosis/gate/a.ts', 'firmware-bridge/device.ts', 'value', 'only-types-in-diagnosis'],
  ['diagnosis/gate/b.ts', 'firmware-bridge/bus/leaf.ts', 'type', 'imports-of-diagnosis'],
  ['diagnosis/gate/c.ts', 'node:fs/promises', 'value', 'diagnosis-is-pure'],
  ['diagnosis/gate/d.ts', 'better-sqlite3', 'value', 'diagnosis-is-pure'],
  ['agent/store/a.ts', 'agent/web/leaf.ts', 'type', 'layers-of-agent'],
  ['agent/web/a.ts', 'agent/store/leaf.ts', 'value', null],
  ['agent/new-folder/a.ts', 'node:path', 'value', 'not-in-the-layers-of-agent'],
];

test('the import rules refuse each kind of forbidden import, and no other', () => {
  const project = scratchFolder();
  const write = (path, text) => {
    mkdirSync(dirname(join(project, path)), { recursive: true });
    writeFileSync(join(project, path), text);
  };
  for (const [file, target, how] of CASES) {
    const isOurs = target.endsWith('.ts');
    if (isOurs) write(target, 'export type Kind = 1;\nexport const value = 1;\n');
    const from = `from '${isOurs ? relative(dirname(file), target) : target}';\n`;
    const lines = { type: `import type { Kind } ${from}`, value: `import { value } ${from}` };
    write(file, lines[how] ?? lines.type + lines.value);
  }
  const { stdout } = spawnSync(
    join(ROOT, 'node_modules/.bin/depcruise'),
    ['--config', join(ROOT, '.dependency-cruiser.cjs'), '--output-type', 'json', '.'],
    { cwd: project, encoding: 'utf8' },
  );
  const found = JSON.parse(stdout).summary.violations.map(({ from, rule }) => `${from} ${rule.severity} ${rule.name}`);
  expect(found.sort()).toEqual(CASES.flatMap(([file, , , rule]) => (rule ? `${file} error ${rule}` : [])).sort());
});
