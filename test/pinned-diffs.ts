// The cases whose whole diff is kept, so that an uglier one fails a test. Read each change as the project's maintainer
// would before you accept it with `vitest -u`.
import path from 'node:path';
import { structuredPatch } from 'diff';

export const DIFFS = path.join(import.meta.dirname, '__snapshots__/diffs');

export const PINNED = [
  'build-ncc-finds-assets.txt',
  'coverage-switches-to-c8.txt',
  'cycle-three-with-classes.txt',
  'deploy-names-follow-a-rename.txt',
  'exports-barrel-of-defaults.txt',
  'jest-mocks-translated.txt',
  'jest-ts-suites-run-natively.txt',
  'lint-airbnb-rules.txt',
  'run-ts-node-command-forms.txt',
  'ts-type-imports.txt',
  'tsconfig-aliases-module-alias.txt',
  'upgrade/rewire-decache-and-sinon.txt',
  'vitest/silent-differences.txt',
];

/** Lockfiles, and the versions that were installed, differ from day to day. */
const steadyText = (file) => (file?.bytes ?? '').replace(/("(?:esmock|vitest|@vitest\/[\w-]+)": ")[^"]*/g, '$1…');

export function diffOf(before, after) {
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])].filter((it) => !/lock/.test(it)).sort();
  const patches = names.flatMap((name) => {
    const { hunks } = structuredPatch(name, name, steadyText(before[name]), steadyText(after[name]), '', '', {
      context: 2,
    });
    return hunks.length > 0 ? [`=== ${name}`, ...hunks.flatMap(({ lines }) => ['@@', ...lines])] : [];
  });
  return `${patches.join('\n')}\n`;
}
