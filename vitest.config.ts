import { defineConfig } from 'vitest/config';

/** These install packages, or start a browser, compilers or the command itself by the hundred. */
const SLOW = ['tools/**/*', 'fixtures', 'safety/{limits,saved-*}', 'jscodeshift/workers', 'apply/interrupt'].map(
  (name) => `test/${name}.test.ts`,
);

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    maxConcurrency: 3,
    maxWorkers: '100%',
    // Node loads the built code itself, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: SLOW } },
      { extends: true, test: { name: 'tools', include: SLOW, testTimeout: 900_000 } },
    ],
  },
});
