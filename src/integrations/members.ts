import type { Package } from '../model/package.js';
import { isConverted, type Module, type Plan } from '../model/plan.js';
import { groupBy } from '../support/collections.js';
import { perProject } from './toolbox.js';

const byPackage = perProject((plan: Plan) => groupBy(plan.modules.values(), ({ pkg }) => pkg));

export const modulesOf = (plan: Plan, pkg: Package): Module[] => byPackage(plan).get(pkg) ?? [];

/** It is an ES module after the run, and was not one before. */
export const becomesNative = (module: Module): boolean => isConverted(module) && module.origin !== 'native';
