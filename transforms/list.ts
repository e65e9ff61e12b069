// The ids and summaries of the transforms. It loads none of their code, so that `esmshift list` starts quickly.
import { EsmshiftError } from '../src/model/errors.js';
import type { MigrateOptions } from '../src/model/options.js';

export interface TransformInfo {
  id: string;
  summary: string;
  /** Runs only when it is asked for. */
  optional: boolean;
}

const always = (id: string, summary: string): TransformInfo => ({ id, summary, optional: false });
const optional = (id: string, summary: string): TransformInfo => ({ id, summary, optional: true });

/** In the order in which they run. */
export const transformList: TransformInfo[] = [
  always('require-to-import', 'Turn requires into imports, with a bridge where an import would differ'),
  always('exports-to-esm', 'Turn module.exports, exports.x and export = into ES exports'),
  always('add-extensions', 'Write each specifier in full, as Node resolves it'),
  always('baseurl-to-paths', 'Fold the baseUrl of tsconfig and jsconfig into paths'),
  always('assert-to-with', 'Turn import assertions into import attributes'),
  always('cjs-globals', 'Replace __dirname, __filename, require.main and tests for CommonJS'),
  always('strict-mode', "Remove 'use strict', and fix sloppy code where that is exact"),
  always('package-json', 'Set type and engines, rename files, and update what names them'),
  always('tsconfig', 'Set the module options of tsconfig and jsconfig for ES modules'),
  optional('node-protocol', 'Put node: before the names of builtins'),
  optional('type-imports', 'Add the type keyword to imports and re-exports that are only types'),
  optional('ts6', 'Make the project build under TypeScript 6 and 7'),
];

/** The ids of the transforms that options ask for. */
export function selectTransforms({ only, skip = [], ts6: wantsTs6 }: MigrateOptions): Set<string> {
  const ids = transformList.map(({ id }) => id);
  const unknown = [...(only ?? []), ...skip].find((id) => !ids.includes(id));
  if (unknown !== undefined)
    throw new EsmshiftError(`There is no transform "${unknown}". The transforms are:\n  ${ids.join('\n  ')}`);
  const asked = only?.length ? only : transformList.filter(({ optional }) => !optional).map(({ id }) => id);
  return new Set([...asked, ...(wantsTs6 ? ['ts6'] : [])].filter((id) => !skip.includes(id)));
}
