// Vitest runs imported files itself and leaves required ones to Node. A file that is both imported and required runs
// twice, and each copy has its own state and its own classes.
import { isRequired, isStatic, type Module } from '../model/plan.js';
import { claimsOn, loadedBy, runningImportersOf, targetsOf } from '../model/queries.js';
import { reachable } from '../support/graphs.js';

/** The tests that would meet two copies of some file. Their requires of project files must stay, so Node loads all. */
export function testsWithCopies(modules: readonly Module[]): Set<Module> {
  const tests = modules.filter((it) => claimsOn(it, 'loads').some(({ importsCopies }) => importsCopies));
  const loaded = reachable(tests, loadedBy<Module>);
  const requires = [...loaded].flatMap(({ edges }) => edges.filter(isRequired));
  // Once Node has a file, it also loads all that the file loads.
  const inNode = reachable(
    requires.flatMap((edge) => targetsOf(edge)),
    loadedBy<Module>,
  );
  const twice = [...inNode].filter(({ importers }) =>
    importers.some((edge) => isStatic(edge) && loaded.has(edge.from) && !inNode.has(edge.from)),
  );
  const leadsThere = reachable(twice, runningImportersOf<Module>);
  const requirers = requires.flatMap((edge) => (targetsOf(edge).some((it) => leadsThere.has(it)) ? edge.from : []));
  const above = reachable(requirers, runningImportersOf<Module>);
  return new Set(tests.filter((it) => above.has(it)));
}
