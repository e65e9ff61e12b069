// Keeps the tests' types working without `@types/jest`, and finds those that only ts-jest checked. Vitest checks no
// types.
import { parseArguments, valuesOf } from '../../integrations/commands/arguments.js';
import type { JestConfig } from '../../integrations/tools/test-runners/jest/configs.js';
import { transformerFor } from '../../integrations/tools/test-runners/jest/transformers.js';
import type { Toolbox } from '../../integrations/types.js';
import type { TsConfig } from '../../model/tsconfig.js';
import { folderOf, inFolder, isTypeScript, isUnder } from '../../support/paths.js';
import type { Editing } from '../types.js';

/** `types: ['jest']` becomes `types: ['vitest/globals']`. */
export function swapTypes({ tools, set }: Editing, folder: string): void {
  for (const path of new Set(tools.tsconfigs.all.map((it) => it.path).filter((it) => isUnder(folder, it)))) {
    const names = tools.settingsOf(path)?.get('compilerOptions', 'types')?.texts ?? [];
    const index = names.findIndex((it) => /^(@types\/)?jest$/.test(it));
    if (index !== -1) set(path, ['compilerOptions', 'types', index], 'vitest/globals');
  }
}

const isRunByScript = ({ path }: TsConfig, tools: Toolbox): boolean =>
  tools.commandsOf('tsc').some(({ args, bases: [base] }) => {
    const parsed = parseArguments(args, { valued: /^(-p|--project)$/ });
    const named = inFolder(base, valuesOf(parsed, /^(-p|--project)$/)[0]?.text ?? parsed.operands[0]?.text ?? '.');
    return path === named || path === inFolder(named, 'tsconfig.json');
  });

/** The tsconfig with which ts-jest checks the types of a file, if it does. */
function checkedBy(config: JestConfig, path: string): TsConfig | undefined {
  const { tools, rootDir, pkg } = config;
  const { kind, options = config.own?.get('globals', 'ts-jest') } = transformerFor(config, path) ?? {};
  const { tsconfig, diagnostics, isolatedModules } = (options?.value ?? {}) as Record<string, unknown>;
  const paths =
    typeof tsconfig === 'string'
      ? [config.pathOf(tsconfig)]
      : [rootDir, folderOf(rootDir), pkg.folder].map((it) => inFolder(it, 'tsconfig.json'));
  const own = paths.map((it) => tools.tsconfigs.all.find((other) => other.path === it)).find(Boolean);
  return kind !== 'ts-jest' || diagnostics === false || isolatedModules || own?.options.isolatedModules
    ? undefined
    : own;
}

/**
 * The tsconfig with which ts-jest checked some suites, unless a script runs tsc on them too. `listsAll`: it includes
 * them all.
 */
export function lostTypeCheckOf(
  config: JestConfig,
  suites: readonly string[],
): { tsconfig: string; listsAll: boolean } | undefined {
  const { tools } = config;
  const typed = suites.filter(isTypeScript);
  const own = typed[0] === undefined ? undefined : checkedBy(config, typed[0]);
  if (!own) return undefined;
  const listsAll = (it: TsConfig): boolean => typed.every((path) => it.lists(path));
  return tools.tsconfigs.all.some((it) => listsAll(it) && isRunByScript(it, tools))
    ? undefined
    : { tsconfig: own.path, listsAll: listsAll(own) };
}
