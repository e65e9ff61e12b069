// Which modules may run in one process. If two do, and one imports a package that the other requires, they may get two
// copies of it.
import type { Module } from '../model/plan.js';
import { claimsOn, isOrphan, isReached, loadedBy, runningImportersOf } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';

/**
 * Whether the module may be loaded beside any other, as a library's entry may, or a test under Mocha. Jest gives each
 * test a registry of its own, and AVA a process.
 */
const joinsOthers = (module: Module): boolean =>
  claimsOn(module, 'loads').some(
    ({ role, loader, isAlone }) => role !== 'hosted' && !(role === 'test' && (loader || isAlone)),
  ) ||
  (isOrphan(module) && !isReached(module));

/** Gives a test for whether a module may run in one process with any of `modules`. */
export function sharesProcessWith(modules: Module[]): (module: Module) => boolean {
  if (modules.length === 0) return () => false;
  const programs = reachable(modules, runningImportersOf);
  if ([...programs].some(joinsOthers)) return () => true;
  const inside = reachable(programs, loadedBy<Module>);
  return memoize(
    (module: Module) => inside.has(module) || [...reachable([module], runningImportersOf)].some(joinsOthers),
  );
}
