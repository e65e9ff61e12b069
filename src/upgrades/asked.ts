// The upgrades that the user has named, with `--bump` or `--runner`.
import { bumpsOf } from './bump/index.js';
import type { UpgradeContext, Upgrade } from './types.js';
import { movesToVitest } from './vitest/index.js';

export const askedFor = (context: UpgradeContext): Upgrade[] => [
  ...(context.tools.options.bump ?? []).flatMap((it) => bumpsOf(it, context.tools)),
  ...(context.tools.options.runner === 'vitest' ? movesToVitest(context) : []),
];
