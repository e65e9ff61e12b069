// Rehearsals try what no test does. Library entries, commands, start scripts, bundles and handlers are started inside
// the fence (`run/fence.ts`), and a library's declarations and packed files are listed.
import type { Plan } from '../../model/plan.js';
import type { Runner } from '../../run/runner.js';
import type { Probe, Side } from '../types.js';
import { entryProbes } from './entries.js';
import { packProbes } from './packed.js';
import { programProbes } from './programs.js';
import { typeProbes } from './declarations.js';

/** `plan` is the first plan for both sides, so that both get the same rehearsals. */
export function rehearsalsOf(side: Side, plan: Plan, runner: Runner): Probe[] {
  const shipping = new Set([...plan.modules.values()].flatMap(({ isShipped, pkg }) => (isShipped ? pkg.folder : [])));
  return [...plan.packages]
    .filter(([{ folder }]) => shipping.has(folder))
    .flatMap(([{ folder }, { kind }]) => {
      const context = { side, plan, runner, pkg: side.tools.packages.around(folder), isLibrary: kind === 'library' };
      return [...entryProbes(context), ...typeProbes(context), ...packProbes(context), ...programProbes(context)];
    });
}
