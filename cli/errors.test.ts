import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { scratchFile } from '../testing/scratch.ts';
import { adviceOn } from './errors.ts';

test('a native module that cannot load gets advice, and an ordinary error none', async () => {
  const load = async () => createRequire(import.meta.url)(scratchFile('broken.node', 'not machine code'));
  expect(await load().catch(adviceOn)).toContain('npm rebuild');
  expect(adviceOn(new Error('something else'))).toBeNull();
});
