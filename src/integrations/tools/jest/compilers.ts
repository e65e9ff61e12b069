import type { Setting } from '../../../formats/settings/index.js';
import type { Module } from '../../../model/plan.js';
import { isAtLeast } from '../../../project/tsconfig/defaults.js';
import { groupBy } from '../../../support/collections.js';
import { isObject } from '../../../support/json-values.js';
import { folderOf, inFolder, relativePath, relativeSpecifier } from '../../../support/paths.js';
import type { JestEditor } from './editor.js';
import { babelPlugin, typeScriptPlugin, type PluginStyle } from './import-meta-plugins.js';
import { transformerFor, type Transformer } from './transformers.js';

/** What the compiler says of ES-only syntax when it emits CommonJS, by the text that draws it. */
const COMPLAINTS: [RegExp, number[]][] = [
  [/\bimport\.meta\b/, [1343]],
  [/^const require = /m, [2441]],
  [/\bwith:? \{ ?type: /, [2821, 2823]],
];

/** Keeps Jest's transformers emitting CommonJS that runs, now that their input is written for Node's ES modules. */
export function keepCompiling(editor: JestEditor, converted: Module[]): void {
  const { config, context } = editor;
  const forNode = converted.filter(({ host }) => host.node);
  for (const [transformer, modules] of groupBy(forNode, ({ path }) => transformerFor(config, path))) {
    const texts = modules.map(({ path }) => context.draft.textOf(path));
    const usesMeta = texts.some((text) => text.includes('import.meta'));
    if (transformer?.kind === 'ts-jest') updateTsJest(editor, transformer, modules, texts);
    if (transformer?.kind !== 'babel' || !usesMeta) continue;
    const plugin = relativeSpecifier(config.pkg.folder, writePlugin(editor, 'babel-import-meta', babelPlugin));
    editor.setOptions(transformer, { plugins: [...listAt(transformer.options, 'plugins'), plugin] });
  }
}

const listAt = (options: Setting | undefined, ...keys: string[]): unknown[] =>
  options?.get(...keys)?.items.map(({ value }) => value) ?? [];

const objectAt = (options: Setting | undefined, key: string): Record<string, unknown> => {
  const value = options?.get(key)?.value;
  return isObject(value) ? value : {};
};

function writePlugin({ config, context }: JestEditor, name: string, print: (style: PluginStyle) => string): string {
  const plan = context.plan.packages.get(config.pkg);
  const isModule = plan?.node.requireEsm === true && (plan.mode === 'type' || plan.mode === 'module');
  const path = inFolder(config.pkg.folder, `jest.${name}.${isModule ? 'js' : 'cjs'}`);
  context.draft.write(path, print({ ...context.style, isModule }));
  return path;
}

function updateTsJest(editor: JestEditor, transformer: Transformer, modules: Module[], texts: string[]): void {
  const { config, context } = editor;
  const global = config.get('globals')?.get('ts-jest');
  const inTransform =
    transformer.options !== undefined || (!global && context.tools.installed.satisfies('ts-jest', '>=29', config.pkg));
  const old = inTransform ? transformer.options : global;
  const options = modules.some(({ typed, origin }) => typed && origin !== 'native')
    ? tsconfigOption(editor, old, modules)
    : {};
  const codes = COMPLAINTS.flatMap(([pattern, numbers]) => (texts.some((text) => pattern.test(text)) ? numbers : []));
  const ignored = listAt(old, 'diagnostics', 'ignoreCodes');
  if (codes.some((it) => !ignored.includes(it)) && old?.get('diagnostics')?.scalar !== false)
    options.diagnostics = { ...objectAt(old, 'diagnostics'), ignoreCodes: [...new Set([...ignored, ...codes])] };
  if (modules.some(({ origin }, index) => origin !== 'native' && texts[index]?.includes('import.meta'))) {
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

/** A recent ts-jest follows `"type": "module"` under Node's module modes, and an older one warns of them. */
function tsconfigOption(
  { config, context }: JestEditor,
  old: Setting | undefined,
  modules: Module[],
): Record<string, unknown> {
  const key = old?.get('tsConfig') ? 'tsConfig' : 'tsconfig';
  const given = old?.get(key)?.text;
  const own =
    given === undefined ? undefined : context.project.tsconfigs.all.find(({ path }) => path === config.pathOf(given));
  const tsconfig = own ?? modules.find((it) => it.config)?.config;
  if (!tsconfig || tsconfig.build === 'bundler') return {};
  const { options, compiler } = tsconfig;
  const compilerOptions = {
    module: 'commonjs',
    moduleResolution: isAtLeast(compiler, 6) ? 'bundler' : 'node',
    ...(options.esModuleInterop !== true && { esModuleInterop: true }),
    ...(options.resolvePackageJsonExports === true && { resolvePackageJsonExports: false }),
  };
  if (given === undefined) return { [key]: { ...objectAt(old, key), ...compilerOptions } };
  // Options cannot stand beside the name of a config, so they go into one that extends it.
  const [base, path] = [config.pathOf(given), config.pathOf(given).replace(/(\.json)?$/, '.jest.json')];
  context.draft.write(
    path,
    `${JSON.stringify({ extends: relativeSpecifier(folderOf(path), base), compilerOptions }, null, 2)}\n`,
  );
  return { [key]: `<rootDir>/${relativePath(config.rootDir, path)}` };
}
