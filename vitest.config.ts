import { defineConfig } from 'vitest/config';

/** These install packages, or start a browser. */
const WITH_TOOLS = 'test/tools/**/*.test.ts';

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    maxConcurrency: 3,
    maxWorkers: '100%',
    // Node loads the built code itself, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [WITH_TOOLS] } },
      { extends: true, test: { name: 'tools', include: [WITH_TOOLS], testTimeout: 900_000 } },
    ],
  },
});
