// Babel's search for a `.babelrc`, or for the `babel` key, stops at the nearest package.json. So the one that we add to
// keep a folder CommonJS, such as `test/fixtures/package.json`, takes Babel's settings away from the files there:
// babel-jest no longer compiles `export const a = 1` in `test/fixtures/a.js`, and the test that requires it fails.
import type { Module } from '../../../../model/plan.js';
import { pathsUnder } from '../../../../support/collections.js';
import { babelSettingsOf } from '../../../settings/babel.js';
import type { EditContext } from '../../../types.js';

const needsBabel = ({ path, typed, facts: { traits } }: Module, presets: string[]): boolean =>
  typed
    ? presets.some((name) => name.endsWith('typescript'))
    : traits.needsCompiler || (traits.esm && !path.endsWith('.mjs'));

export function reportFoldersOutOfReach({ tools, plan, report }: EditContext): void {
  for (const folder of plan.commonJsFolders) {
    const babel = babelSettingsOf(tools, tools.packages.around(folder));
    // Babel reads `babel.config.js` once, from the project's root, so a package.json further down does not hide it.
    if (!babel || /(^|\/)babel\.config\./.test(babel.file)) continue;
    const modules = pathsUnder(plan.graph.sources, folder).flatMap((path) => plan.modules.get(path) ?? []);
    const first = modules.find((it) => needsBabel(it, babel.names));
    if (first) report({ code: 'babelrc-out-of-reach', file: first.path, details: [babel.file, folder] });
  }
}
