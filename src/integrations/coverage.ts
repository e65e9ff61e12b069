// nyc, Istanbul and tap before 17 count coverage through a hook on `require`, and so count nothing in an ES module.
import type { Module } from '../model/plan.js';
import type { Package } from '../model/package.js';
import { isUnder } from '../support/paths.js';
import { ownCommand } from '../support/self.js';
import { modulesOf } from './members.js';
import { installCommand } from './package-manager.js';
import type { EditContext } from './types.js';

/** Whether a package will have ES modules that go uncounted. With `@istanbuljs/esm-loader-hook`, nyc counts them. */
export function losesCoverage({ plan, tools }: EditContext, pkg: Package): boolean {
  const isModule = (module: Module): boolean =>
    module.format === 'esm' && module.status === 'open' && !module.declaration && !module.host.compiled;
  // A root's `nyc mocha packages/*/test` counts the files of the packages below it.
  const counted = [...plan.packages.keys()].filter((it) => it === pkg || isUnder(pkg.folder, it.path));
  return (
    counted.some((it) => modulesOf(plan, it).some(isModule)) &&
    !tools.installed.isDeclared('@istanbuljs/esm-loader-hook', pkg)
  );
}

/** Whether the package's coverage commands are switched to c8. That is done only if it depends on c8 already. */
export const switchesToC8 = (context: EditContext, pkg: Package): boolean =>
  losesCoverage(context, pkg) && context.tools.installed.isDeclared('c8', pkg);

export function reportCoverage({ report, tools }: EditContext, pkg: Package): void {
  report({
    code: 'coverage-tool',
    file: pkg.path,
    command: `${installCommand(tools, pkg, 'c8')} && ${ownCommand()} --force`,
  });
}
