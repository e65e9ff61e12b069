// Jest's types go, and Vitest checks none. Where ts-jest checked those of the tests, `tsc --noEmit` takes that over.
import { parseArguments, valuesOf } from '../../integrations/commands/arguments.js';
import type { JestConfig } from '../../integrations/tools/jest/configs.js';
import { transformerFor } from '../../integrations/tools/jest/transformers.js';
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

/** The tsconfig that ts-jest checked some suites with, unless a script checks them too. `listsAll`: tsc would find them. */
export function uncheckedOf(
  config: JestConfig,
  suites: readonly string[],
): { tsconfig: string; listsAll: boolean } | undefined {
  const { tools, rootDir, pkg } = config;
  const typed = suites.filter(isTypeScript);
  const transformer = typed[0] === undefined ? undefined : transformerFor(config, typed[0]);
  const options = transformer?.options ?? config.own?.get('globals', 'ts-jest');
  const named = options?.get('tsconfig')?.text;
  const paths =
    named === undefined
      ? [rootDir, folderOf(rootDir), pkg.folder].map((it) => inFolder(it, 'tsconfig.json'))
      : [config.pathOf(named)];
  const own = paths.map((path) => tools.tsconfigs.all.find((it) => it.path === path)).find(Boolean);
  const isOff =
    options?.get('diagnostics')?.scalar === false ||
    options?.get('isolatedModules')?.scalar === true ||
    own?.options.isolatedModules === true;
  if (transformer?.kind !== 'ts-jest' || isOff || !own) return undefined;
  const listsAll = (it: TsConfig): boolean => typed.every((path) => it.lists(path));
  return tools.tsconfigs.all.some((it) => listsAll(it) && isRunByScript(it, tools))
    ? undefined
    : { tsconfig: own.path, listsAll: listsAll(own) };
}
