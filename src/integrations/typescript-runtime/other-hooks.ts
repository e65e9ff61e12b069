// Compilers other than ts-node that hook `require`, as `mocha --require esbuild-register` does.
import type { ToolRef } from '../../model/claims.js';
import type { Package } from '../../model/package.js';
import type { ReadContext } from '../types.js';

/**
 * Leaves the whole package as it is. Such a hook sees no ES module, and a file cannot stay CommonJS on its own either,
 * because the hook does not resolve `./a.cjs` to `a.cts`.
 */
export function forbidForHook(hook: string, by: ToolRef, { folder }: Package, { describePackage }: ReadContext): void {
  describePackage(by, folder, { forbids: { code: 'needs-require-hook', at: by.at, details: [hook] } });
}
