import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{agent,api,central,cli,diagnosis,firmware-bridge,models,scripts,testing,trainer}/**/*.test.ts'],
    // Vitest would leave one of two cores idle.
    maxWorkers: '100%',
    // Generous, because these only catch hangs: speed is never asserted in a test.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
