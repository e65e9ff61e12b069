// What a package's TypeScript can load while a tool runs it without a build.

import type { Loader } from '../../model/claims.js';
import type { Command, ReadContext } from '../types.js';
import { hasTsx } from './runtime.js';

const LOADER: Loader = { name: 'ts-node', limits: { requireEsm: 'none' } };

/** Undefined where tsx will take over, which can require an ES module. */
export function loaderFor({ pkg }: Command, { tools, project }: ReadContext): Loader | undefined {
  const hasMetadata = project.tsconfigs.all.some(({ options }) => options.emitDecoratorMetadata);
  return hasTsx(tools, pkg) && !hasMetadata ? undefined : LOADER;
}
