// Linters that bring their own parser and rules, so that their version decides which syntax they take.
import type { Abilities } from '../../../../model/claims.js';
import type { Package } from '../../../../model/package.js';
import { ignoreMatcher } from '../../../../project/globs.js';
import { pathsUnder } from '../../../../support/collections.js';
import { folderOf, inFolder, isTypeScript, isUnder } from '../../../../support/paths.js';
import { applyEdits, insert } from '../../../../text/edits.js';
import { pathOnlyCommand } from '../../../commands/programs.js';
import { reportSetting } from '../../../linters.js';
import { isNewModule } from '../../../members.js';
import { syntaxOf } from '../../../syntax-used.js';
import type { FilesContext, Integration, Toolbox } from '../../../types.js';
import { type Linted, RULE_ADJUSTMENTS } from './rules.js';

/** What `standard` parses, by the ESLint and the `ecmaVersion` that each of its major versions brings. */
const STANDARD = (is: (range: string) => boolean): Partial<Abilities> => ({
  importMeta: is('>=15'),
  topLevelAwait: is('>=17'),
  stringExports: is('>=17'),
  attributes: false,
  repeatedImports: false,
});

const LIMITS: Record<string, typeof STANDARD> = {
  standard: STANDARD,
  semistandard: STANDARD,
  // It brings a Prettier that is older than this syntax.
  'prettier-standard': () => ({ topLevelAwait: false, stringExports: false, attributes: false }),
  xo: (is) => ({
    importMeta: is('>=0.33'),
    topLevelAwait: is('>=0.46'),
    stringExports: is('>=0.48'),
    attributes: is('>=1'),
    repeatedImports: false,
    // Its eslint-plugin-n refuses `import.meta.dirname` as experimental.
    dirname: !is('>=0.59'),
  }),
  jshint: (is) => ({ importMeta: is('>=2.13'), topLevelAwait: false, attributes: false }),
};

/** xo's own rules that converted code may trip. */
const XO_RULES = [
  'import/no-anonymous-default-export',
  'import/no-cycle',
  'import/no-mutable-exports',
  'import/no-named-as-default',
  'import/no-named-as-default-member',
  'import/no-named-default',
  'import/order',
  'unicorn/prefer-export-from',
];

const usersOf = (tools: Toolbox, name: string): Package[] => [...new Set(tools.commandsOf(name).map(({ pkg }) => pkg))];

function convertedIn({ plan, draft }: FilesContext, pkg: Package): Linted[] {
  const modules = [...plan.modules.values()].filter((it) => isUnder(pkg.folder, it.path) && isNewModule(plan, it));
  return modules.map((module) => ({ module, text: draft.textOf(module.path) }));
}

function editXo(context: FilesContext, pkg: Package): void {
  const { tools, set } = context;
  // From xo 1, the rules `import/…` are called `import-x/…`.
  const isFlat = tools.installed.satisfies('xo', '>=1', pkg);
  const file = ['.xo-config', '.xo-config.json', '.xo-config.js', 'xo.config.js']
    .map((it) => inFolder(pkg.folder, it))
    .find((it) => tools.files.has(it));
  const [home, keys] = file ? [file, []] : [pkg.path, ['xo']];
  const files = convertedIn(context, pkg);
  const order = tools.installed.satisfies('xo', '>=0.57', pkg) ? { 'newlines-between': 'never' } : {};
  const asksForExtensions = tools.installed.satisfies('xo', '>=0.39', pkg);
  for (const name of [...XO_RULES, ...(asksForExtensions ? [] : ['import/extensions'])]) {
    const value = RULE_ADJUSTMENTS[name]?.(files, name === 'import/order' ? ['error', order] : ['error'], context);
    const path = [...keys, 'rules', isFlat ? name.replace('import/', 'import-x/') : name];
    if (value === undefined) continue;
    if (set(home, path, value))
      context.report({ code: 'rule-eased', file: home, details: ['xo', name, JSON.stringify(value)] });
    else reportSetting(context, 'xo', home, path, value);
  }
}

/** In strict code, JSHint warns of `this` in a function with a lower-case name, unless `validthis` is set. */
const hasPlainThis = (text: string): boolean => /^(export )?function [a-z]/m.test(text) && /\bthis\b/.test(text);

function jshintHomes(tools: FilesContext['tools'], pkg: Package): [file: string, keys: string[]][] {
  if (pkg.manifest.jshintConfig) return [[pkg.path, ['jshintConfig']]];
  // JSHint looks upward from each file, so a `.jshintrc` above the package counts too.
  const applies = (file: string): boolean => tools.packages.of(file) === pkg || isUnder(folderOf(file), pkg.path);
  return tools
    .filesNamed(/^\.jshintrc$/)
    .filter(applies)
    .map((file) => [file, []]);
}

/** No version of JSHint parses `export { x as "module.exports" }`. */
function hiddenFromJshint({ module, text }: Linted): string {
  const { stringExports } = syntaxOf(module, text);
  const bare = stringExports.filter(({ end }) => !/^ *\/[/*] *jshint ignore/.test(text.slice(end, end + 40)));
  return applyEdits(
    text,
    bare.map(({ end }) => insert(end, ' // jshint ignore:line')),
  );
}

function editJshint(context: FilesContext, pkg: Package): void {
  const { tools, set } = context;
  const files = convertedIn(context, pkg);
  if (files.length === 0) return;
  const syntaxes = files.map(({ module, text }) => syntaxOf(module, text));
  const version = syntaxes.some((it) => it.hasImportMeta() || it.hasImportCall) ? 11 : 6;
  const switches = files.some(({ text }) => hasPlainThis(text)) ? ['module', 'validthis'] : ['module'];
  const homes = jshintHomes(tools, pkg);
  files.forEach((file) => context.draft.write(file.module.path, hiddenFromJshint(file)));
  for (const [file, keys] of homes) {
    const settings = tools.settingsOf(file)?.get(...keys);
    if (Number(settings?.get('esversion')?.scalar ?? 5) < version) set(file, [...keys, 'esversion'], version);
    if (settings?.get('esnext')) set(file, [...keys, 'esnext'], undefined);
    for (const name of switches) set(file, [...keys, name], true);
    // JSHint takes `const __dirname =` for a redefinition of Node's global, unless that is listed as writable.
    const declared = ['require', '__dirname', '__filename'].filter((name) =>
      syntaxes.some((it) => it.variables(name).length > 0),
    );
    for (const name of declared) set(file, [...keys, 'globals', name], true);
  }
  if (homes.length === 0) set(pkg.path, ['jshintConfig'], { esversion: version, module: true });
}

export const lintPresets: Integration = {
  name: 'standard, prettier-standard, xo and JSHint',
  source: 'https://github.com/standard/standard/blob/master/CHANGELOG.md',
  summary:
    "Avoids syntax that the installed version cannot parse. Eases the rules of xo that the new code would break, and sets JSHint's `module` and `esversion`.",
  leftToUser: "If xo's config cannot be edited, add the setting that the report gives.",
  programs: [pathOnlyCommand(...Object.keys(LIMITS), 'ts-standard')],
  beforeSurvey({ project, tools, claim }) {
    for (const [tool, limitsOf] of Object.entries(LIMITS))
      for (const pkg of usersOf(tools, tool)) {
        const settings = tools.settingsOf(pkg.path)?.get(tool);
        const isIgnored = ignoreMatcher(
          pkg.folder,
          [...(settings?.get('ignore')?.texts ?? []), ...(settings?.get('ignores')?.texts ?? [])].join('\n'),
        );
        const files = pathsUnder(project.sources, pkg.folder).filter((it) => !isTypeScript(it) && !isIgnored(it));
        const limits = limitsOf((range) => tools.installed.satisfies(tool, range, pkg));
        claim({ tool, file: pkg.path }, files, {
          kind: 'parses',
          limits: settings?.get('parser') ? { attributes: false, repeatedImports: limits.repeatedImports } : limits,
        });
      }
  },
  afterTransform: {
    'package-json'(context) {
      for (const pkg of usersOf(context.tools, 'xo')) editXo(context, pkg);
      for (const pkg of usersOf(context.tools, 'jshint')) editJshint(context, pkg);
    },
  },
};
