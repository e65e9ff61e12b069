// Packages that make `require('@lib/a')` resolve. Their hooks do not apply to imports, so this says what each alias
// means, and removes the hooks from scripts once all aliases are rewritten.
import { followsSetOrExport } from '../../../formats/shell.js';
import type { Package } from '../../../model/package.js';
import type { Plan } from '../../../model/plan.js';
import type { AliasRule } from '../../../project/index.js';
import { memoize } from '../../../support/collections.js';
import { isObject } from '../../../support/json-values.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { parseArguments } from '../../commands/arguments.js';
import { removeOption, removeWords } from '../../commands/edits.js';
import { packagesWith, placed, sourcesHolding } from '../../declared.js';
import { modulesOf } from '../../members.js';
import type { Integration, Toolbox } from '../../types.js';

const HOOK = /^(module-alias|tsconfig-paths)\/register(\.js)?$/;

/** In these versions, these tools ignore a tsconfig's `paths` unless it has a `baseUrl`. */
const NEED_BASE_URL = Object.entries({
  'tsconfig-paths-webpack-plugin': '<4',
  'tsc-alias': '<1.8.11',
  tscpaths: '*',
  'vite-tsconfig-paths': '<3.3',
  '@angular/cli': '*',
});

/** module-alias's fields in package.json: `"_moduleAliases": { "@lib": "src/lib" }` and `_moduleDirectories`. */
function moduleAliasRule({ folder, manifest }: Package): AliasRule[] {
  const { _moduleAliases: aliases, _moduleDirectories: folders } = manifest;
  if (aliases === undefined && folders === undefined) return [];
  const names = Object.entries(isObject(aliases) ? aliases : {}).sort(([a], [b]) => b.length - a.length);
  const searched = (Array.isArray(folders) ? folders : []).map((it): [string, unknown] => ['', it]);
  return [
    ruleFor(
      folder,
      [...names, ...searched].map(([alias, path]) => ({ alias, path: inFolder(folder, String(path)) })),
    ),
  ];
}

/** The empty alias stands for a folder in which every bare specifier is looked up, as with `NODE_PATH`. */
const ruleFor = (folder: string, known: { alias: string; path: string }[]): AliasRule => ({
  folder,
  targetsOf: (specifier) =>
    known
      .filter(({ alias }) => alias === '' || specifier === alias || specifier.startsWith(`${alias}/`))
      .map(({ alias, path }) => inFolder(path, `./${specifier.slice(alias.length)}`)),
});

const SEARCH_PATH_PACKAGES = ['app-module-path', 'rootpath'];

/** What code adds at start-up: `moduleAlias.addAlias('@lib', dir)` or `require('app-module-path').addPath(dir)`. */
function rulesInCode(tools: Toolbox): AliasRule[] {
  return [...SEARCH_PATH_PACKAGES, 'module-alias'].flatMap((name) =>
    packagesWith(tools, name).flatMap((pkg) =>
      sourcesHolding(tools, pkg, name).map((file) => ruleOf(tools, pkg, file, name)),
    ),
  );
}

function ruleOf(tools: Toolbox, { folder }: Package, file: string, name: string): AliasRule {
  const calls = tools.callsIn(file, /(^|\.)add(Path|Alias|Aliases)$/);
  const pairs = calls.flatMap(({ callee, args: [first, second] }): [string | undefined, string | undefined][] => {
    if (callee.endsWith('Aliases')) return [...(first?.entries ?? [])].map(([alias, { text }]) => [alias, text]);
    return [callee.endsWith('Path') ? ['', first?.text] : [first?.text, second?.text]];
  });
  const known = pairs.flatMap(([alias, path]) =>
    alias === undefined || path === undefined ? [] : { alias, path: placed(tools, folder, path) },
  );
  // `require('rootpath')()` and `app-module-path/register` add the file's own folder or the working directory.
  if (calls.length === 0 && SEARCH_PATH_PACKAGES.includes(name))
    known.push({ alias: '', path: folderOf(file) }, { alias: '', path: folder });
  return ruleFor(folder, known);
}

/** Whether the package had aliases that need a hook, and each now has a specifier that Node resolves. */
function areAllRewritten(plan: Plan, pkg: Package): boolean {
  const aliased = modulesOf(plan, pkg).flatMap(({ edges }) =>
    edges.filter(({ target }) => target?.alias && !target.aliasLasts),
  );
  return aliased.length > 0 && aliased.every(({ unaliased }) => unaliased);
}

export const pathAliases: Integration = {
  name: 'module-alias, tsconfig-paths and app-module-path',
  source: 'https://github.com/ilearnio/module-alias#usage',
  summary:
    'Aliases such as `@lib/a` become relative paths or `#lib/a` subpath imports, which Node resolves by itself. Hooks such as `module-alias/register`, and `NODE_PATH`, are then removed from the code and the scripts.',
  libraries: [[HOOK, { resolvesAliases: true }]],
  aliases: (tools) => [...tools.packages.all.flatMap(moduleAliasRule), ...rulesInCode(tools)],
  beforeSurvey({ tools, describePackage }) {
    for (const [tool, versions] of NEED_BASE_URL)
      for (const pkg of packagesWith(tools, tool).filter((it) => tools.installed.satisfies(tool, versions, it)))
        describePackage({ tool, file: pkg.path }, pkg.folder, { readsBaseUrl: true });
  },
  withTransforms({ tools, plan, edit }) {
    const isDone = memoize((pkg: Package) => areAllRewritten(plan, pkg));
    for (const { args, variables, pkg } of tools.commands) {
      const hooks = parseArguments(args, { valued: /^(-r|--require)$/ }).options.filter(({ value }) =>
        HOOK.test(value?.text ?? ''),
      );
      const paths = variables.filter(
        ({ name, word }) => /^(NODE_PATH|TS_NODE_BASEURL)$/.test(name) && !followsSetOrExport(word),
      );
      if (hooks.length + paths.length > 0 && isDone(pkg))
        edit(...hooks.map(removeOption), ...paths.map(({ word }) => removeWords(word, word)));
    }
  },
};
