import { expect, test } from 'vitest';

test('kills during polling, import, migration and bundle swap lose nothing that was acknowledged', async () => {
  // From the build, since it starts the built commands. `npm run bench -- kills` makes 200.
  const { killAtRandom } = await import(new URL('../../dist/scripts/bench/kills.js', import.meta.url).href);
  expect(await killAtRandom(16)).toEqual([]);
});
