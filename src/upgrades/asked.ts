// The changes that the user has named.
import { bumpsOf } from './bump/index.js';
import type { Offering, Upgrade } from './types.js';
import { movesToVitest } from './vitest/index.js';

export const askedFor = (context: Offering): Upgrade[] => [
  ...(context.tools.options.bump ?? []).flatMap((it) => bumpsOf(it, context.tools)),
  ...(context.tools.options.runner === 'vitest' ? movesToVitest(context) : []),
];
