// Chooses the upgrades: those without which more files would stay CommonJS or need a workaround, each to the lowest
// major that helps.
import { isHeld, type Module } from '../../model/plan.js';
import { askedFor, offered } from '../../upgrades/index.js';
import type { UpgradeContext, Upgrade } from '../../upgrades/types.js';
import type { Analysis } from '../analysis.js';
import { type Migration, prepareMigration } from '../migration.js';
import type { Upgraded } from '../../report/types.js';
import { Toolset } from './toolset.js';
import { upgradedIn } from './upgrader.js';

/** Findings which say that a tool is too old for the new code. */
const OLD_TOOL_CODES = new Set(['upgrade-needed', 'typescript-too-old', 'imports-unchecked', 'syntax-needed']);

/**
 * Worst first: shipped files that stay CommonJS, all files that do, and workarounds (new or renamed files, old tools).
 */
function costOf({ plan, changes, findings, analysis }: Migration): number[] {
  // A tool may rule out a whole package, as @babel/register does. Its files have no cause of their own.
  const isRuledOut = ({ pkg, format, status }: Module): boolean =>
    status === 'follows' && format === 'commonjs' && analysis.graph.bans.has(pkg);
  const held = [...plan.modules.values()].filter(
    (it) => !it.declaration && (it.status === 'open' ? isHeld(it) : isRuledOut(it)),
  );
  const newOrRenamed = changes.filter(({ before, newPath, path }) => !before || newPath !== path).length;
  return [
    held.filter(({ isShipped }) => isShipped).length,
    held.length,
    newOrRenamed + findings.filter(({ code }) => OLD_TOOL_CODES.has(code)).length,
  ];
}

function isNoWorse(these: Migration, others: Migration): boolean {
  const cost = costOf(others);
  return (
    (costOf(these)
      .map((it, index) => it - (cost[index] ?? 0))
      .find((difference) => difference !== 0) ?? 0) <= 0
  );
}

const contextOf = ({ analysis, plan, changes, findings }: Migration, chosen: Upgrade[] = []): UpgradeContext => ({
  chosen,
  project: analysis.project,
  tools: analysis.readings.tools,
  plan,
  changes,
  findings: [...plan.findings, ...findings],
  packageUses: analysis.readings.packageUses,
});

/**
 * Starts with every upgrade on offer, then drops or lowers each that the result does not depend on. Nothing is
 * installed: each is planned with the lowest version of its range. `plain` is the migration without upgrades.
 */
function chooseUpgrades(original: Analysis, plain: Migration): Upgrade[] {
  const preview = (upgrades: Upgrade[]): Migration =>
    upgrades.length > 0 ? prepareMigration(new Toolset(original, upgrades).analysis) : plain;
  const asked = askedFor(contextOf(plain));
  const first = preview(asked);
  const offers = offered('frees', contextOf(first, asked));
  const needed = offers.filter(({ isNeeded }) => isNeeded);
  let chosen = [...asked, ...(costOf(first).some((it) => it > 0) ? offers : needed)];
  let best = chosen.length > asked.length ? preview(chosen) : first;
  if (needed.length === 0 && isNoWorse(first, best)) [chosen, best] = [asked, first];
  const tryInstead = (upgrade: Upgrade, other: Upgrade | undefined): boolean => {
    const upgrades = chosen.flatMap((it) => (it === upgrade ? (other ?? []) : it));
    const migration = upgrades.length === asked.length ? first : preview(upgrades);
    if (upgrade.isNeeded ? !isNoWorse(best, migration) : isNoWorse(migration, best))
      [chosen, best] = [upgrades, migration];
    return best === migration;
  };
  for (const upgrade of chosen.slice(asked.length)) {
    if (tryInstead(upgrade, undefined)) continue;
    for (let it = upgrade; it.lesser && tryInstead(it, it.lesser);) it = it.lesser;
  }
  return [...chosen, ...(best.changes.length > 0 ? offered('follows', contextOf(best, chosen)) : [])];
}

/** The chosen upgrades, and the migration that they are expected to give. */
export function previewUpgrades(
  original: Analysis,
  plain: Migration,
): { migration: Migration; upgrades?: Upgrade[]; planned?: Upgraded[] } {
  const chosen = chooseUpgrades(original, plain);
  if (chosen.length === 0) return { migration: plain, upgrades: [], planned: [] };
  const toolset = new Toolset(original, chosen);
  const { migration, ledger } = toolset.finish(prepareMigration(toolset.analysis));
  return {
    migration,
    upgrades: chosen.filter((it) => ledger.has(it) || it.kind === 'asked' || (it.isNeeded && ledger.size > 0)),
    planned: upgradedIn(ledger, 'planned'),
  };
}
