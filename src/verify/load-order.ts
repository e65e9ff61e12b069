import { analyzeSource } from '../analyze/index.js';
import type { Plan } from '../model/plan.js';
import { isSameLoadOrder } from '../plan/import-order.js';

/**
 * Whether a formatter's or linter's rewrite of a file, which may sort its imports, keeps every order that a module can
 * observe.
 */
export function keepsLoadOrder(plan: Plan, path: string, before: string, after: string): boolean {
  const module = plan.modules.get(path);
  const importsIn = (text: string): string[] =>
    analyzeSource(path, text).loads.flatMap(({ clause, specifier = '' }) =>
      clause && !clause.typeOnly ? specifier : [],
    );
  return !module || before === after || isSameLoadOrder(plan, module, importsIn(before), importsIn(after));
}
