// The changes that the user has named.
import type { Toolbox } from '../integrations/types.js';
import { bumpsOf } from './bump/index.js';
import type { Upgrade } from './types.js';

export const askedFor = (tools: Toolbox): Upgrade[] => (tools.options.bump ?? []).flatMap((it) => bumpsOf(it, tools));
