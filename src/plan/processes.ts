import type { Module } from '../model/plan.js';
import { claimsOn, isOrphan, isReached, loadedBy, runningImportersOf } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';

/** Something may load it into a process that has run, or will run, other files of its own choice. */
const joinsOthers = (module: Module): boolean =>
  claimsOn(module, 'loads').some(
    ({ role, loader, isAlone }) => role !== 'hosted' && !(role === 'test' && (loader || isAlone)),
  ) ||
  (isOrphan(module) && !isReached(module));

/** Gives a test for whether a module may run in one process with any of these. Tests that start one by one do not. */
export function sharesProcessWith(modules: Module[]): (module: Module) => boolean {
  if (modules.length === 0) return () => false;
  const programs = reachable(modules, runningImportersOf);
  if ([...programs].some(joinsOthers)) return () => true;
  const inside = reachable(programs, loadedBy<Module>);
  return memoize(
    (module: Module) => inside.has(module) || [...reachable([module], runningImportersOf)].some(joinsOthers),
  );
}
