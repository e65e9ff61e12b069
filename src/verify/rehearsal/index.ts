// Starts what no test starts: each library entry, command, start script, bundle and handler, inside the fence.
import type { Plan } from '../../model/plan.js';
import type { Runner } from '../../run/runner.js';
import type { Probe, Side } from '../types.js';
import { entryProbes } from './entries.js';
import { packProbes } from './packed.js';
import { programProbes } from './programs.js';
import { typeProbes } from './types.js';

/** `plan` is the first one, and says which packages ship something and how their files load each other. */
export function rehearsalsOf(side: Side, plan: Plan, runner: Runner): Probe[] {
  const shipping = new Set([...plan.modules.values()].flatMap(({ isShipped, pkg }) => (isShipped ? pkg.folder : [])));
  return [...plan.packages]
    .filter(([{ folder }]) => shipping.has(folder))
    .flatMap(([{ folder }, { kind }]) => {
      const stage = { side, plan, runner, pkg: side.tools.packages.around(folder), isLibrary: kind === 'library' };
      return [...entryProbes(stage), ...typeProbes(stage), ...packProbes(stage), ...programProbes(stage)];
    });
}
