// The modules and commands that belong to a package, and which modules this run turns into ES modules.
import type { Package } from '../model/package.js';
import { isConverted, type Module, type Plan } from '../model/plan.js';
import { groupBy } from '../support/collections.js';
import { formatLetterOf } from '../support/paths.js';
import { perProject } from './toolbox.js';
import type { Command, Toolbox } from './types.js';

const byPackage = perProject((plan: Plan) => groupBy(plan.modules.values(), ({ pkg }) => pkg));

export const modulesOf = (plan: Plan, pkg: Package): Module[] => byPackage(plan).get(pkg) ?? [];

/** Whether Node runs the file as an ES module after this run, and did not before. */
export const becomesNative = (module: Module): boolean => isConverted(module) && module.origin !== 'native';

/** The same, but also true if `esmshift run` has already given the file ES syntax and its package gets `type` now. */
export const isNewModule = ({ packages }: Plan, module: Module): boolean =>
  becomesNative(module) ||
  (isConverted(module) && packages.get(module.pkg)?.mode === 'type' && formatLetterOf(module.path) === '');

const commandsByPackage = perProject(({ commands }: Toolbox) => groupBy(commands, ({ pkg }) => pkg));

export const commandsIn = (tools: Toolbox, pkg: Package): Command[] => commandsByPackage(tools).get(pkg) ?? [];
