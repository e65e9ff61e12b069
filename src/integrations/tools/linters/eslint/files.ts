import { forwardsValue } from '../../../../model/queries.js';
import { formatLetterOf } from '../../../../support/paths.js';
import { isNewModule } from '../../../members.js';
import type { EditContext } from '../../../types.js';
import { hasLintConfig, type Linting, lintingOf } from '../../../settings/eslint.js';
import type { Linted } from './rules.js';

export interface File extends Linted {
  linting: Linting;
}

/** The new ES modules and forwarders that ESLint checks, each with its settings. */
export function filesOf({ plan, tools }: EditContext, textOf: (path: string) => string): File[] {
  return (hasLintConfig(tools) ? [...plan.modules.values()] : []).flatMap((module) => {
    const isNew = module.forwarded || (isNewModule(plan, module) && !module.declaration);
    const linting = isNew
      ? lintingOf(tools, formatLetterOf(module.path) === 'c' ? module.newPath : module.path)
      : undefined;
    if (!linting) return [];
    if (!module.forwarded) return { module, linting, text: textOf(module.path) };
    // A forwarder has no text yet. This stands for the one piece of its syntax that ESLint may not parse.
    const text = forwardsValue(module) ? "export { default as 'module.exports' } from '.';" : '';
    return { module: { ...module, newPath: module.path, edges: [] }, linting, text };
  });
}
