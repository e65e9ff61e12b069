// Whether a linter or a formatter may put a file's imports into another order.
import type { Edge, Module, Plan } from '../model/plan.js';
import { targetsOf } from '../model/queries.js';
import { conflicts, type Footprint, NOTHING } from './effects/channels.js';
import { Effects, effectsOf } from './effects/index.js';

/** `./a`, `./a.js` and `./a/index.js` are one, and so are `fs` and `node:fs`. */
const stemOf = (specifier: string): string =>
  specifier.replace(/^node:/, '').replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, '');

/** The project's files and the packages that some imports load, in the order in which they run, with what each does. */
function evaluationOf(module: Module, imports: string[], effects: Effects): Map<Module | string, Footprint> {
  const order = new Map<Module | string, Footprint>();
  const entered = new Set([module]);
  const visit = (edge: Edge): void => {
    if (!edge.to && !order.has(edge.load.specifier ?? ''))
      order.set(edge.load.specifier ?? '', effects.ofLoading(edge));
    for (const target of targetsOf(edge).filter((it) => !entered.has(it))) {
      entered.add(target);
      effects.edgesAtLoad(target).forEach(visit);
      order.set(target, effects.ofCode(target));
    }
  };
  for (const name of imports) {
    const edge = module.edges.find(
      (it) =>
        it.runs &&
        [it.load.specifier, it.unaliased, it.outside?.setupImport].some(
          (own) => own !== undefined && stemOf(own) === name,
        ),
    );
    if (edge) visit(edge);
    // An import that the graph lacks is a set-up module made by this run. It conflicts with everything, so it cannot
    // move.
    else if (name.startsWith('.')) order.set(name, { reads: -1n, writes: -1n });
  }
  return order;
}

/**
 * Whether a module behaves the same after a fixer, such as ESLint's `import/order`, has sorted its imports. `before`
 * and `after` are their specifiers.
 */
export function isSameLoadOrder(plan: Plan, module: Module, before: string[], after: string[]): boolean {
  const [old, now] = [[...new Set(before.map(stemOf))], [...new Set(after.map(stemOf))]];
  if (old.filter((it) => now.includes(it)).join() === now.filter((it) => old.includes(it)).join()) return true;
  const [first, second] = [evaluationOf(module, old, effectsOf(plan)), evaluationOf(module, now, effectsOf(plan))];
  const places = new Map([...second.keys()].map((it, index) => [it, index]));
  const isInCycle = (it: Module | string): boolean => typeof it !== 'string' && it.inCycle;
  const pieces = [...first].filter(([it, footprint]) => places.has(it) && (footprint !== NOTHING || isInCycle(it)));
  return pieces.every(([earlier, a], index) =>
    pieces
      .slice(index + 1)
      .every(
        ([later, b]) =>
          (places.get(earlier) ?? 0) < (places.get(later) ?? 0) ||
          !(conflicts(a, b) || conflicts(b, a) || (isInCycle(earlier) && isInCycle(later))),
      ),
  );
}
