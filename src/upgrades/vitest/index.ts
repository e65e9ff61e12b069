// `--runner vitest`. Before the migration, the suites, settings and scripts are translated from Jest. The migration
// then converts them as it would any Vitest project, with the help of `src/integrations/tools/test-runners/vitest/`.
import { insertFirst } from '../../integrations/commands/edits.js';
import { type JestConfig, jestConfigsOf } from '../../integrations/tools/test-runners/jest/configs.js';
import { suitesOf } from '../../integrations/tools/test-runners/jest/suites.js';
import type { Toolbox } from '../../integrations/types.js';
import type { Package } from '../../model/package.js';
import type { Style } from '../../model/text.js';
import { groupBy } from '../../support/collections.js';
import { folderOf, inFolder, isTypeScript, isUnder, relativePath } from '../../support/paths.js';
import { commonStyle } from '../../text/style.js';
import { analyzeSource } from '../../analyze/index.js';
import { declaringPackageOf, leastVersionOf, identityOf } from '../manifest.js';
import type { Editing, UpgradeContext, Upgrade } from '../types.js';
import { commandEdits } from './commands.js';
import { environmentOf } from './config.js';
import { ConfigWriter, dropIdleAliases, removeJestConfigs } from './config-files.js';
import { withVitestImport } from './imports.js';
import { JestSettings } from './jest-settings.js';
import { pinJestVersion, pluginRangeFor, swapPlugin } from './linter.js';
import { type Needs, packagesFor, releaseFor } from './packages.js';
import { testCodeOf, translateSources } from './sources.js';
import { swapTypes, lostTypeCheckOf } from './type-check.js';
import { withFoundFiles } from '../../integrations/tools/test-runners/jest/importing-libraries.js';
import { entriesOf } from '../../integrations/tools/test-runners/jest/entries.js';
import type { Plan, Module } from '../../model/plan.js';
import { loadedBy } from '../../model/queries.js';
import { reachable } from '../../support/graphs.js';
import { managerOf } from '../../integrations/package-manager.js';

export const isMoveToVitest = ({ programs }: Upgrade): boolean => programs.includes('vitest');

/** Jest's configs, by the package that declares `jest`. */
const configsByPackage = (tools: Toolbox): Map<Package, JestConfig[]> =>
  groupBy(jestConfigsOf(tools), ({ pkg }) => declaringPackageOf(tools, pkg, 'jest'));

function settingsOf(configs: readonly JestConfig[]): JestSettings[] {
  const listers = configs.filter(({ own }) => own?.get('projects'));
  const isListed = ({ file, commands }: JestConfig): boolean =>
    listers.some((it) => it.file !== file && it.commands.some((command) => commands.includes(command)));
  return configs.map((it) => new JestSettings(it, isListed(it)));
}

/** Why the suites cannot move at all, if a setting says so. */
export function obstacleIn(tools: Toolbox): string | undefined {
  for (const settings of settingsOf(jestConfigsOf(tools))) {
    const { file, keys } = settings.config;
    const environment = environmentOf(settings);
    if (settings.get('automock') === true) return `${file} sets \`automock\`, which Vitest lacks.`;
    if (keys[0] === 'scripts') return `The script "${keys[1]}" has Jest's settings in its command.`;
    if (environment && !/^(jsdom|happy-dom)$/.test(environment))
      return `${file} has an environment that only Jest can load: ${environment}.`;
  }
  return undefined;
}

/** Where ts-jest checked the suites' types, puts `tsc --noEmit` before the script that runs them. */
function keepTypeCheck(
  all: readonly JestSettings[],
  { project, tools, draft, edit, set }: Editing,
  home: Package,
): void {
  const checks = all.flatMap(({ config }) => {
    const suites = suitesOf(config, project);
    const { tsconfig, listsAll } = lostTypeCheckOf(config, suites) ?? {};
    const command =
      config.commands.find(({ by }) => by.scope === 'test') ??
      config.commands.find(({ by }) => by.file.endsWith('package.json'));
    if (tsconfig === undefined || !command) return [];
    const [folder, wider] = [folderOf(tsconfig), inFolder(folderOf(tsconfig), 'tsconfig.vitest.json')];
    const include = [...new Set(suites.filter(isTypeScript).map((it) => relativePath(folder, it).replace(/\/.*/, '')))];
    const own = tools.settingsOf(tsconfig)?.get('include')?.texts ?? [];
    const settings = {
      extends: `./${relativePath(folder, tsconfig)}`,
      compilerOptions: { rootDir: '.', noEmit: true, composite: false },
      include: [...new Set([...own, ...include])],
      exclude: ['node_modules'],
    };
    if (!listsAll) draft.write(wider, `${JSON.stringify(settings, null, 2)}\n`);
    const path = relativePath(command.bases[0], listsAll ? tsconfig : wider);
    return { command, text: `tsc --noEmit${path === 'tsconfig.json' ? '' : ` -p ${path}`}` };
  });
  const byCommand = [...groupBy(checks, ({ command }) => command)].map(([command, own]) => ({
    command,
    texts: [...new Set(own.map(({ text }) => text))],
  }));
  for (const { command, texts } of byCommand)
    edit(insertFirst(command, texts.length > 1 ? `${managerOf(tools)} run test:types &&` : `${texts.join()} &&`));
  for (const { texts } of byCommand)
    if (texts.length > 1) set(home.path, ['scripts', 'test:types'], texts.join(' && '), { after: ['test'] });
}

function move(editing: Editing, folder: string, needs: Needs): void {
  const { tools, survey, edit } = editing;
  const home = tools.packages.around(folder);
  const all = settingsOf(configsByPackage(tools).get(home) ?? []);
  const { modules } = survey().graph;
  const newNames = new Map(all.map(({ config, newFile }) => [config.file, newFile]));
  for (const command of new Set(all.flatMap(({ config }) => config.commands)))
    edit(...commandEdits(command, newNames, editing));
  keepTypeCheck(all, editing, home);
  const style = translateSources(testCodeOf(all, modules), modules, needs.release.major < 5, editing);
  const writer = new ConfigWriter(all, needs, style, editing);
  // An object inside `projects: […]` has a numeric key, and is written as part of the config that lists it.
  for (const settings of all.filter(({ config }) => typeof config.keys.at(-1) !== 'number')) writer.write(settings);
  removeJestConfigs(all, modules, folder, editing);
  swapTypes(editing, folder);
  if (pluginRangeFor(tools, home)) swapPlugin(editing, home);
  else pinJestVersion(editing, home);
}

function addImports({ project, draft, moved }: Editing, folder: string): void {
  const paths = [...moved].filter((it) => isUnder(folder, it) && project.files.has(it));
  const styles = new Map(
    paths.map((path): [string, Partial<Style>] => [path, analyzeSource(path, draft.textOf(path)).style]),
  );
  const usual = commonStyle([...styles.values()]);
  for (const path of paths.filter(
    (it) =>
      /\.(m[jt]s|tsx?|jsx)$/.test(it) || (it.endsWith('.js') && project.packages.of(it).manifest.type === 'module'),
  )) {
    const config = project.tsconfigs.of(path) ?? project.tsconfigs.all.find((it) => it.lists(path));
    const isTypeChecked = isTypeScript(path) || config?.options.checkJs === true;
    const needsGlobals =
      (isTypeChecked && ![config?.options.types].flat().includes('vitest/globals')) || path.endsWith('.setup.mjs');
    draft.write(path, withVitestImport(path, draft.textOf(path), { ...usual, ...styles.get(path) }, needsGlobals));
  }
}

/** Whether a library finds and imports TypeScript files by itself during the tests. See `Needs.needsTsx`. */
function hasFoundTypeScript(config: JestConfig, { modules }: Plan): boolean {
  const loaded = reachable(entriesOf(config, modules), loadedBy<Module>);
  return withFoundFiles([...loaded], modules, config).some((it) => it.typed && !loaded.has(it));
}

export function movesToVitest({ tools, plan }: UpgradeContext): Upgrade[] {
  if (obstacleIn(tools) !== undefined) return [];
  return [...configsByPackage(tools)].map(([home, configs]) => {
    const target = plan.packages.get(home) ?? plan.graph.packages.get(home);
    const release = releaseFor(leastVersionOf(target?.node.range ?? '') ?? process.versions.node);
    const hasOldVite =
      release.major === 3 ||
      (tools.installed.isDeclared('vite', home) && !tools.installed.satisfies('vite', '>=8', home));
    const needs = {
      release,
      environments: settingsOf(configs).flatMap((it) => environmentOf(it) ?? []),
      needsTsx: configs.some((it) => hasFoundTypeScript(it, plan)),
      needsSwc:
        hasOldVite &&
        tools.tsconfigs.all.some(({ path, options }) => isUnder(home.folder, path) && options.emitDecoratorMetadata),
    };
    return {
      ...identityOf(home, 'vitest', `Vitest ${release.major} runs the suites in place of Jest`),
      ...packagesFor(tools, home, needs),
      kind: 'asked',
      programs: ['vitest'],
      prepare: (editing) => move(editing, home.folder, needs),
      finish(editing) {
        addImports(editing, home.folder);
        dropIdleAliases(editing, home.folder);
      },
    };
  });
}
