// What a package's TypeScript can load while a tool runs it without a build.

import type { Loader } from '../../model/claims.js';
import type { Command, ReadContext } from '../types.js';
import { hasTsx } from './runtime.js';

/** Under ts-node, `require` cannot load a TypeScript file that is an ES module: the require hook refuses it. */
const LOADER: Loader = { name: 'ts-node', limits: { requireEsm: 'none' } };

/** The limits of ts-node, for a claim. Undefined where tsx will take over, since that can require an ES module. */
export function loaderFor({ pkg }: Command, { tools, project }: ReadContext): Loader | undefined {
  const hasMetadata = project.tsconfigs.all.some(({ options }) => options.emitDecoratorMetadata);
  return hasTsx(tools, pkg) && !hasMetadata ? undefined : LOADER;
}
