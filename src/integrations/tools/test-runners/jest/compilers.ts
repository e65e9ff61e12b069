// Sets the options of ts-jest and babel-jest for sources that are now written as Node's ES modules.
import type * as t from '@babel/types';
import type { Setting } from '../../../../formats/settings/index.js';
import type { Module } from '../../../../model/plan.js';
import { followsNodeRules, importersOf } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import { isAtLeast } from '../../../../project/tsconfig/defaults.js';
import { groupBy } from '../../../../support/collections.js';
import { isObject } from '../../../../support/json-values.js';
import { folderOf, relativePath, relativeSpecifier } from '../../../../support/paths.js';
import type { FilesContext } from '../../../types.js';
import { META_PLUGIN } from './babel-plugins.js';
import type { JestConfig } from './configs.js';
import type { JestEditor } from './editor.js';
import { isModulePackage, writeHelper } from './helpers.js';
import { babelPlugin, typeScriptPlugin } from './import-meta-plugins.js';
import { type Transformer, transformerFor } from './transformers.js';
import type { TsConfig } from '../../../../model/tsconfig.js';
import { isForJest } from '../../../settings/tsconfig-names.js';
import { descendantsOf } from '../../../../formats/nodes.js';
import { dotted } from '../../../../formats/settings/script-tree.js';
import { SyntaxUsed, syntaxOf } from '../../../syntax-used.js';

/**
 * The errors that TypeScript gives when it compiles to CommonJS: for `import.meta`, for a bridge's `const require`, and
 * for `with { type: 'json' }`.
 */
const ES_SYNTAX_ERRORS: [isUsed: (syntax: SyntaxUsed) => boolean, codes: number[]][] = [
  [(it) => it.hasImportMeta(), [1343]],
  [(it) => it.variables('require').length > 0, [2441]],
  [(it) => it.hasImportAttributes, [2821, 2823]],
];

/** Keeps Jest's transformers emitting CommonJS that runs, now that their input is written for Node's ES modules. */
export function keepCompiling(editor: JestEditor, converted: Module[]): void {
  const { config, context } = editor;
  const forNode = converted.filter(followsNodeRules);
  for (const [transformer, modules] of groupBy(forNode, ({ path }) => transformerFor(config, path))) {
    const syntaxes = modules.map((it) => syntaxOf(it, context.draft.textOf(it.path)));
    if (transformer?.kind === 'ts-jest') updateTsJest(editor, transformer, modules, 'commonjs');
    if (transformer?.kind !== 'babel' || !syntaxes.some((it) => it.hasImportMeta())) continue;
    // babel-plugin-transform-import-meta writes code that uses these three names, so no file may declare its own.
    const fits = syntaxes.every((it) => it.variables('require', '__filename', '__dirname').length === 0);
    const { installed } = context.tools;
    const plugin =
      fits && installed.isDeclared(META_PLUGIN, config.pkg) && installed.satisfies(META_PLUGIN, '>=2.3', config.pkg)
        ? META_PLUGIN
        : relativeSpecifier(config.pkg.folder, writePlugin(editor, 'babel-import-meta', babelPlugin));
    editor.setOptions(transformer, { plugins: [...new Set([...listAt(transformer.options, 'plugins'), plugin])] });
  }
}

const listAt = (options: Setting | undefined, ...keys: string[]): unknown[] =>
  options?.get(...keys)?.items.map(({ value }) => value) ?? [];

const objectAt = (options: Setting | undefined, key: string): Record<string, unknown> => {
  const value = options?.get(key)?.value;
  return isObject(value) ? value : {};
};

function writePlugin({ config, context }: JestEditor, name: string, print: (isModule: boolean) => string): string {
  // The transformer requires the plugin, so it can be an ES module only where Node can require one.
  const isEsm = isModulePackage(config, context) && context.plan.packages.get(config.pkg)?.node.requireEsm === true;
  return writeHelper(config, context, name, print(isEsm), isEsm);
}

/** Has ts-jest emit `format`, and accept the new code. */
export function updateTsJest(
  editor: JestEditor,
  transformer: Transformer,
  modules: Module[],
  format: Module['format'],
): void {
  const { config, context } = editor;
  const syntaxIn = (it: Module): SyntaxUsed => syntaxOf(it, context.draft.textOf(it.path));
  // Before ts-jest 29, its options are under `globals: { 'ts-jest': … }`.
  const global = config.get('globals')?.get('ts-jest');
  const inTransform =
    transformer.options !== undefined || (!global && context.tools.installed.satisfies('ts-jest', '>=29', config.pkg));
  const old = inTransform ? transformer.options : global;
  const options = modules.some(({ typed, origin }) => typed && origin !== 'native')
    ? { ...(format === 'esm' && { useESM: true }), ...tsconfigOption(editor, old, modules, format) }
    : ({} as Record<string, unknown>);
  const diagnostics = diagnosticsOption(config, old, modules, syntaxIn, format);
  if (diagnostics) {
    options.diagnostics = diagnostics;
    context.report({
      code: 'rule-eased',
      file: config.file,
      details: ['ts-jest', 'diagnostics', JSON.stringify(diagnostics)],
    });
  }
  if (format === 'commonjs' && modules.some((it) => it.origin !== 'native' && syntaxIn(it).hasImportMeta())) {
    const plugin = `<rootDir>/${relativePath(config.rootDir, writePlugin(editor, 'import-meta', typeScriptPlugin))}`;
    options.astTransformers = {
      ...objectAt(old, 'astTransformers'),
      before: [...new Set([...listAt(old, 'astTransformers', 'before'), plugin])],
    };
  }
  if (Object.keys(options).length === 0) return;
  if (inTransform) editor.setOptions(transformer, options);
  else editor.addEntry('globals', 'ts-jest', { ...(global?.value as object | undefined), ...options });
}

/**
 * Overrides `module` for the tests. Under `nodenext`, a recent ts-jest follows `"type": "module"`, and an older one
 * warns.
 */
function tsconfigOption(
  { config, context }: JestEditor,
  old: Setting | undefined,
  modules: Module[],
  format: Module['format'],
): Record<string, unknown> {
  const key = old?.get('tsConfig') ? 'tsConfig' : 'tsconfig';
  const given = old?.get(key)?.text;
  const own =
    given === undefined ? undefined : context.project.tsconfigs.all.find(({ path }) => path === config.pathOf(given));
  const tsconfig = own ?? modules.find((it) => it.config)?.config;
  if (!tsconfig || tsconfig.build === 'bundler') return {};
  // `"module": "nodenext"` implies `resolveJsonModule`, and the `module` that is set here does not.
  const importsJson = modules.some((it) => syntaxOf(it, context.draft.textOf(it.path)).hasImportAttributes);
  const compilerOptions = {
    ...compilerOptionsFor(tsconfig, format),
    ...(importsJson && tsconfig.options.resolveJsonModule !== true && { resolveJsonModule: true }),
  };
  if (given === undefined) return { [key]: { ...objectAt(old, key), ...compilerOptions } };
  const path = configWith(compilerOptions, config.pathOf(given), context);
  return path === config.pathOf(given) ? {} : { [key]: `<rootDir>/${relativePath(config.rootDir, path)}` };
}

const compilerOptionsFor = ({ options, compiler }: TsConfig, format: Module['format']): object => ({
  module: format === 'esm' ? 'esnext' : 'commonjs',
  moduleResolution: isAtLeast(compiler, format === 'esm' ? 5 : 6) ? 'bundler' : 'node',
  ...(options.esModuleInterop !== true && { esModuleInterop: true }),
  ...(options.resolvePackageJsonExports === true && { resolvePackageJsonExports: false }),
});

/**
 * ts-jest's `tsconfig` is a path or options, never both. So the options go into that tsconfig if it is named for Jest,
 * or else into a new `tsconfig.jest.json` that extends it.
 */
function configWith(compilerOptions: object, base: string, { set, draft }: FilesContext): string {
  if (isForJest(base)) {
    for (const [name, value] of Object.entries(compilerOptions)) set(base, ['compilerOptions', name], value);
    return base;
  }
  const path = base.replace(/(\.json)?$/, '.jest.json');
  const settings = { extends: relativeSpecifier(folderOf(path), base), compilerOptions };
  draft.write(path, `${JSON.stringify(settings, null, 2)}\n`);
  return path;
}

/** `const Base = pkg.default` and `class A extends Base`. If `Base` is mistyped, the files that use `A` fail too. */
function extendsDefault(syntax: SyntaxUsed): boolean {
  const { superclasses } = syntax;
  const readsDefault = (it: t.Node): boolean => dotted(it).endsWith('.default');
  return (
    superclasses.length > 0 &&
    syntax.variables(...superclasses).some(({ value }) => value && descendantsOf(value).some(readsDefault))
  );
}

/** ts-jest's `diagnostics`, with the errors to ignore and the files not to check. Undefined if it needs no change. */
function diagnosticsOption(
  config: JestConfig,
  old: Setting | undefined,
  modules: Module[],
  syntaxIn: (module: Module) => SyntaxUsed,
  format: Module['format'],
): object | undefined {
  const codes = (format === 'esm' ? [] : ES_SYNTAX_ERRORS).flatMap(([isUsed, numbers]) =>
    modules.some((it) => isUsed(syntaxIn(it))) ? numbers : [],
  );
  // A `.default` that the migration added has the right type under Node's rules, by which the build checks it, and the
  // wrong one under ts-jest's. So ts-jest skips such files.
  const mistyped = modules.filter(
    (it) => syntaxIn(it).defaultReads > new SyntaxUsed(it.path, config.tools.files.textOf(it.path)).defaultReads,
  );
  const withSubclass = mistyped.filter((it) => extendsDefault(syntaxIn(it)));
  const subclassUsers = reachable(withSubclass, importersOf<Module>);
  const unchecked = [...new Set([...mistyped, ...modules.filter((it) => subclassUsers.has(it))])].map(
    ({ path }) => `**/${relativePath(config.rootDir, path)}`,
  );
  const added = Object.entries({ ignoreCodes: codes, exclude: unchecked }).flatMap(
    ([key, values]): [string, unknown[]][] => {
      const known = listAt(old, 'diagnostics', key);
      return values.every((it) => known.includes(it)) ? [] : [[key, [...new Set([...known, ...values])]]];
    },
  );
  return added.length > 0 && old?.get('diagnostics')?.scalar !== false
    ? { ...objectAt(old, 'diagnostics'), ...Object.fromEntries(added) }
    : undefined;
}
