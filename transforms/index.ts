import { EsmshiftError } from '../src/model/errors.js';
import type { MigrateOptions } from '../src/model/options.js';
import type { Transform } from '../src/rewrite/transform.js';
import { addExtensions } from './add-extensions.js';
import { assertToWith } from './assert-to-with.js';
import { cjsGlobals } from './cjs-globals.js';
import { exportsToEsm } from './exports-to-esm/index.js';
import { transformList } from './list.js';
import { nodeProtocol } from './node-protocol.js';
import { packageJson } from './package-json.js';
import { requireToImport } from './require-to-import/index.js';
import { strictMode } from './strict-mode.js';
import { ts6 } from './ts6.js';
import { typeImports } from './type-imports.js';

/** By id, in the order of `transformList`. One that only edits a tool's files is in that tool's integration. */
export const transforms: Record<string, Transform> = {
  'require-to-import': requireToImport,
  'exports-to-esm': exportsToEsm,
  'add-extensions': addExtensions,
  'assert-to-with': assertToWith,
  'cjs-globals': cjsGlobals,
  'strict-mode': strictMode,
  'package-json': packageJson,
  'node-protocol': nodeProtocol,
  'type-imports': typeImports,
  ts6,
};

/** The ids of the transforms that options ask for. */
export function selectTransforms({ only, skip = [], ts6: wantsTs6 }: MigrateOptions): Set<string> {
  const ids = transformList.map(({ id }) => id);
  const unknown = [...(only ?? []), ...skip].find((id) => !ids.includes(id));
  if (unknown !== undefined)
    throw new EsmshiftError(`There is no transform "${unknown}". The transforms are:\n  ${ids.join('\n  ')}`);
  const asked = only?.length ? only : transformList.filter(({ optional }) => !optional).map(({ id }) => id);
  return new Set([...asked, ...(wantsTs6 ? ['ts6'] : [])].filter((id) => !skip.includes(id)));
}
