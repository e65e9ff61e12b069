import type { Module } from '../model/plan.js';
import { claimsOn } from '../model/queries.js';
import { withFormatLetter } from '../support/paths.js';
import type { Decisions } from './decisions.js';

/**
 * Rollup 2 and standard 14 cannot parse `export { x as "module.exports" }`. A library's entry then goes without it, and
 * package.json sends `require` to a small `.cjs` file. Gives that file's path, where it is needed and possible.
 */
export function commonJsEntryFor({ graph, packages }: Decisions, module: Module): string | undefined {
  const { host, path, pkg, typed, pin, output } = module;
  if (host.stringExports || typed || pin || output !== undefined) return undefined;
  const offers = claimsOn(module, 'loads').filter(({ role }) => role === 'api');
  const isInManifest = offers.length > 0 && offers.every(({ by }) => by.file === pkg.path);
  const { mode, node } = packages.get(pkg) ?? {};
  const entry = withFormatLetter(path, 'c');
  return isInManifest && mode === 'type' && node?.requireEsm && !graph.paths.has(entry) ? entry : undefined;
}
