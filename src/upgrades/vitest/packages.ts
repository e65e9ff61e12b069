// The packages that the move to Vitest adds, raises and removes.
import type { Toolbox } from '../../integrations/types.js';
import type { Package } from '../../model/package.js';
import { isWithin } from '../../project/node-version.js';
import { isOursToChange } from '../manifest.js';
import { raisesIn } from '../raising.js';
import { JEST_PLUGIN, pluginRangeFor } from './linter.js';

/** Newest first. Vitest 4 gets Vite 8, whose compiler emits decorator metadata. */
const RELEASES = [
  { major: 5, range: '^5.0.0', node: '^22.12.0 || ^24.0.0 || >=26.0.0' },
  { major: 4, range: '^4.1.0', node: '^20.19.0 || >=22.12.0' },
] as const;
const OLDEST = { major: 3, range: '^3.2.4' };

const JEST_PACKAGES =
  /^(jest|jest-(cli|circus|jasmine2|junit|environment-(jsdom|node)|watch-typeahead)|(ts|babel|esbuild)-jest|@(types|swc)\/jest|@jest\/[\w-]+|@happy-dom\/jest-environment)$/;

/** Packages that only work with Jest, each with the package that has the same API for Vitest. */
export const COUNTERPARTS: Record<string, [name: string, range: string]> = {
  'jest-mock-extended': ['vitest-mock-extended', '>=3.1.0'],
  '@golevelup/ts-jest': ['@golevelup/ts-vitest', '>=0.5.0'],
  'jest-fetch-mock': ['vitest-fetch-mock', '>=0.4.0'],
};

/** What a test imports under Vitest in place of each of these. */
export const VITEST_SPECIFIERS: Record<string, string> = {
  '@testing-library/jest-dom': '@testing-library/jest-dom/vitest',
  '@testing-library/jest-dom/extend-expect': '@testing-library/jest-dom/vitest',
  'aws-sdk-client-mock-jest': 'aws-sdk-client-mock-jest/vitest',
  '@jest/globals': 'vitest',
  ...Object.fromEntries(Object.entries(COUNTERPARTS).map(([old, [name]]) => [old, name])),
};

/**
 * The newest Vitest that runs both on the lowest Node that the output targets and on this one, which runs the checks.
 */
export const releaseFor = (leastNode: string): { major: number; range: string } =>
  RELEASES.find(({ node }) => [leastNode, process.versions.node].every((it) => isWithin(it, node))) ?? OLDEST;

/** What a package's suites need of Vitest. */
export interface Needs {
  release: ReturnType<typeof releaseFor>;
  environments: string[];
  /** The project sets `emitDecoratorMetadata`, which Vite before 8 cannot emit. */
  needsSwc: boolean;
  /**
   * A library imports TypeScript files that it finds, as TypeORM does its migrations. Node loads those, and not Vitest.
   */
  needsTsx: boolean;
}

export function packagesFor(
  tools: Toolbox,
  pkg: Package,
  { release, environments, needsSwc, needsTsx }: Needs,
): { adds: Record<string, string>; drops: string[] } {
  const own = Object.keys(pkg.manifest.devDependencies ?? {});
  const swapped = own.filter((it) => COUNTERPARTS[it]);
  const plugin = pluginRangeFor(tools, pkg);
  const usesYarn = tools.files.has('yarn.lock');
  const wanted: Record<string, string | false | undefined> = {
    vitest: release.range,
    // Jest has coverage built in, and `--verify` compares it before and after the move.
    '@vitest/coverage-v8': release.range,
    vite: release.major === 3 ? '^6.4.0' : release.major === 5 && usesYarn && '^8.0.0',
    jsdom: environments.includes('jsdom') && '^26.1.0',
    'happy-dom': environments.includes('happy-dom') && '^20.0.0',
    'unplugin-swc': needsSwc && '^1.5.0',
    '@swc/core': needsSwc && '^1.11.0',
    // jest-create-mock-instance makes its mocks with jest-mock. Vitest's matchers accept those too.
    'jest-mock': own.includes('jest-create-mock-instance') && '^29.7.0',
    tsx: needsTsx && '^4.20.0',
    '@vitest/eslint-plugin': plugin,
    ...Object.fromEntries(swapped.map((it) => COUNTERPARTS[it] as [string, string])),
  };
  const added = Object.entries(wanted).flatMap(([name, range]) =>
    range && !tools.installed.isDeclared(name, pkg) ? [[name, range]] : [],
  );
  const raised = raisesIn(tools, pkg, {
    'jest-when': '^4.0.0',
    '@testing-library/jest-dom': '^6.0.0',
    'aws-sdk-client-mock-jest': '^4.1.0',
  });
  return {
    adds: { ...Object.fromEntries(added), ...raised },
    drops: [
      ...own.filter((it) => JEST_PACKAGES.test(it)),
      ...swapped,
      ...(plugin && isOursToChange(pkg, JEST_PLUGIN) ? [JEST_PLUGIN] : []),
    ],
  };
}
