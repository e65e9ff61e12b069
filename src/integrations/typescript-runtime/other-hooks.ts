// Compilers other than ts-node that hook `require`, as `mocha --require esbuild-register` does.
import type { ToolRef } from '../../model/claims.js';
import type { Package } from '../../model/package.js';
import type { ReadContext } from '../types.js';

/** Such a hook sees no ES module, and does not find `a.cts` by `./a.cjs`. */
export function forbidForHook(hook: string, by: ToolRef, { folder }: Package, { describePackage }: ReadContext): void {
  describePackage(by, folder, { forbids: { code: 'needs-require-hook', at: by.at, details: [hook] } });
}
