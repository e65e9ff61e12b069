import type { Transform } from '../src/rewrite/transform.js';
import { addExtensions } from './add-extensions.js';
import { assertToWith } from './assert-to-with.js';
import { cjsGlobals } from './cjs-globals.js';
import { exportsToEsm } from './exports-to-esm/index.js';
import { nodeProtocol } from './node-protocol.js';
import { packageJson } from './package-json.js';
import { requireToImport } from './require-to-import/index.js';
import { strictMode } from './strict-mode.js';
import { ts6 } from './ts6.js';
import { typeImports } from './type-imports.js';

/**
 * By id, in the order of `transformList`. `tsconfig` and `baseurl-to-paths` edit no source file, so their code is in
 * the TypeScript integration.
 */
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
