// Jest's coverage settings as Vitest's `coverage`.
import { isGlob } from '../../project/globs.js';
import { isObject } from '../../support/json-values.js';
import type { JestSettings } from './jest-settings.js';
import { globsOfPattern, plainGlob } from './test-files.js';

/** Jest's default `coverageReporters`, sorted. */
const JEST_REPORTERS = ['clover', 'json', 'lcov', 'text'];

/** `coverageThreshold` as Vitest's `thresholds`: the keys under `global` move up, and a folder becomes a glob. */
function thresholdsOf(settings: JestSettings): object | undefined {
  const entries = settings.entries('coverageThreshold').flatMap(([key, value]): [string, unknown][] => {
    if (key === 'global') return Object.entries(isObject(value) ? value : {});
    const path = key.replace(/^\.\/|\/$/g, '');
    return [[isGlob(path) || /\.\w+$/.test(path) ? path : `${path}/**`, value]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** `readsLcov`: a workflow or a service takes `lcov.info`, which Jest writes by default and Vitest does not. */
export function coverageOf(
  settings: JestSettings,
  projects: readonly JestSettings[],
  readsLcov: boolean,
): Record<string, unknown> {
  const globs = [settings, ...projects].flatMap((it) =>
    it
      .texts('collectCoverageFrom')
      .map(
        (glob) =>
          (glob.startsWith('!') ? '!' : '') +
          settings.pathOf(it.config.tools.files.absolute(it.config.pathOf(plainGlob(glob.replace(/^!/, ''))))),
      ),
  );
  const ignored = settings.texts('coveragePathIgnorePatterns').flatMap((it) => globsOfPattern(it, settings));
  const own = [settings.get('coverageReporters') ?? JEST_REPORTERS].flat();
  const isDefault = own.slice().sort().join() === JEST_REPORTERS.join();
  const [folder = 'coverage'] = settings.texts('coverageDirectory');
  return {
    enabled: settings.get('collectCoverage') === true || undefined,
    include: globs.filter((it) => !it.startsWith('!')),
    exclude: [...globs.flatMap((it) => (it.startsWith('!') ? it.slice(1) : [])), ...ignored].filter(
      (it) => !it.includes('jest.config'),
    ),
    reporter: isDefault ? (readsLcov ? ['text', 'lcov'] : undefined) : own,
    reportsDirectory: settings.pathOf(folder) === 'coverage' ? undefined : settings.pathOf(folder),
    thresholds: thresholdsOf(settings),
  };
}
