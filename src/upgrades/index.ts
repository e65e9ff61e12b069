// The upgrades that `--upgrade` can make: dev tools to add, raise or replace. `src/runner/upgrade/` chooses and
// installs them.
import type { Toolbox } from '../integrations/types.js';
import type { Blocker } from '../model/blockers.js';
import { babelForJest } from './babel-for-jest.js';
import { c8 } from './c8.js';
import { compilerHooks } from './compiler-hooks.js';
import { esMocks } from './es-mocks.js';
import { newerJest } from './newer-jest.js';
import { newerTools } from './newer-tools.js';
import { nodePins } from './node-pins.js';
import { tsx } from './tsx.js';
import type { UpgradeContext, Upgrade, UpgradeKind } from './types.js';

export { askedFor } from './asked.js';

/** If either of two upgrades would do, the earlier one is dropped. */
const KINDS: UpgradeKind[] = [babelForJest, newerJest, newerTools, compilerHooks, esMocks, nodePins, c8, tsx];

export function offered(stage: UpgradeKind['stage'], context: UpgradeContext): Upgrade[] {
  const all = KINDS.filter((kind) => kind.stage === stage).flatMap((kind) => kind.offer(context));
  return [...new Map(all.map((it) => [it.id, it])).values()];
}

/** A sentence on what `--upgrade` would do about a blocker. Undefined if it cannot help, or is on already. */
export function remedyFor(blocker: Blocker, tools: Toolbox): string | undefined {
  const change = tools.options.upgrade
    ? undefined
    : KINDS.slice()
        .reverse()
        .map((kind) => kind.remedy?.(blocker, tools))
        .find(Boolean);
  return change && `\`--upgrade\` ${change}.`;
}
