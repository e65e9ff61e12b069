import { defineConfig } from 'vitest/config';

/** These need Chromium, or install the package from git. */
const PLATFORMS = ['browser', 'html-report', 'package/git'].map((name) => `test/tools/${name}.test.ts`);

/** These install packages, or start compilers or the command itself by the hundred. */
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
      { extends: true, test: { name: 'tools', include: SLOW, exclude: PLATFORMS, testTimeout: 900_000 } },
      { extends: true, test: { name: 'platforms', include: PLATFORMS, testTimeout: 900_000 } },
    ],
  },
});
