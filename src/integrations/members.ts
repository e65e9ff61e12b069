import type { Package } from '../model/package.js';
import { isConverted, type Module, type Plan } from '../model/plan.js';
import { groupBy } from '../support/collections.js';
import { formatLetterOf } from '../support/paths.js';
import { perProject } from './toolbox.js';
import type { Command, Toolbox } from './types.js';

const byPackage = perProject((plan: Plan) => groupBy(plan.modules.values(), ({ pkg }) => pkg));

export const modulesOf = (plan: Plan, pkg: Package): Module[] => byPackage(plan).get(pkg) ?? [];

/** It is an ES module after the run, and was not one before. */
export const becomesNative = (module: Module): boolean => isConverted(module) && module.origin !== 'native';

/** The same, also where earlier runs of single transforms have already given it ES syntax. */
export const isNewModule = ({ packages }: Plan, module: Module): boolean =>
  becomesNative(module) ||
  (isConverted(module) && packages.get(module.pkg)?.mode === 'type' && formatLetterOf(module.path) === '');

const commandsByPackage = perProject(({ commands }: Toolbox) => groupBy(commands, ({ pkg }) => pkg));

export const commandsIn = (tools: Toolbox, pkg: Package): Command[] => commandsByPackage(tools).get(pkg) ?? [];
