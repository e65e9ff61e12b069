// The ESLint rules that ignored the code as CommonJS and fail on it as an ES module, each with how to ease it.
import { posix } from 'node:path';
import type { Edge, Module } from '../../../../model/plan.js';
import { isObject } from '../../../../support/json-values.js';
import { isRelative, packageNameOf } from '../../../../support/paths.js';
import { importsIn } from '../../../linters.js';
import type { FilesContext, Toolbox } from '../../../types.js';
import type { Linting } from '../../../settings/eslint.js';
import { dotted } from '../../../../formats/settings/script-tree.js';
import { SyntaxUsed, syntaxOf } from '../../../syntax-used.js';

/** A converted file. */
export interface Linted {
  module: Module;
  text: string;
  /** Undefined where a preset such as xo lints it. */
  linting?: Linting;
}

/** Gives the rule's new setting, or undefined if it can stay. */
type RuleAdjustment = (files: Linted[], setting: unknown[], context: FilesContext) => unknown;

const offIf =
  (trips: (file: Linted) => boolean | undefined): RuleAdjustment =>
  (files) =>
    files.some(trips) ? 'off' : undefined;

const offIfNew =
  (isUsed: (syntax: SyntaxUsed) => boolean): RuleAdjustment =>
  (files, _, { project }) =>
    files.some(
      ({ module, text }) =>
        isUsed(syntaxOf(module, text)) && !isUsed(new SyntaxUsed(module.path, project.files.textOf(module.path))),
    )
      ? 'off'
      : undefined;

const newImports = ({ module }: Linted): Edge[] =>
  module.edges.filter(({ load, how }) => load.kind === 'require' && how !== 'require');

const takesDefaultBesideNames = (file: Linted): boolean =>
  newImports(file).some(({ to }) => to?.shape?.hasDefault && to.shape.names.length > 0);

const optionsIn = ([, options]: unknown[]): Record<string, unknown> => (isObject(options) ? options : {});

/** A rule's setting with more items in one of its list options. Undefined if it has them all. */
function extend(setting: unknown[], key: string, items: string[]): unknown {
  const known = [optionsIn(setting)[key] ?? []].flat();
  const added = [...new Set(items)].filter((it) => !known.includes(it));
  return added.length > 0 ? [setting[0], { ...optionsIn(setting), [key]: [...known, ...added] }] : undefined;
}

/** `import/extensions: never` forbids `import './a.js'`, but Node needs the extension. */
const allowExtensions: RuleAdjustment = (files, [severity, ...options]) => {
  const byType = options.find(isObject);
  const forScripts =
    (isObject(byType?.pattern) ? byType.pattern : byType)?.js ?? options.find((it) => typeof it === 'string');
  const edges = files.flatMap(({ module }) => module.edges).filter(({ load }) => isRelative(load.specifier ?? ''));
  if (edges.length === 0 || (forScripts !== undefined && forScripts !== 'never')) return undefined;
  if (
    // A remaining `require('./a')`, or an import for a bundler, has no extension, so no one setting suits all.
    edges.some(({ how, load, from }) => (how === 'require' || !from.host.node) && !posix.extname(load.specifier ?? ''))
  )
    return 'off';
  return [
    severity,
    'ignorePackages',
    ...(files.some(({ module }) => module.typed) ? [{ ts: 'never', tsx: 'never' }] : []),
  ];
};

const namesResolver = (linting: Linting | undefined, { files }: Toolbox): boolean =>
  linting?.find(['settings', 'import/resolver', 'typescript']).value !== undefined ||
  linting?.configs.some(({ home }) => /resolver/i.test(files.textOf(home.file))) === true;

/**
 * `import/no-unresolved`: eslint-plugin-import's default resolver knows neither `exports` maps, nor `#name` imports,
 * nor that `./a.js` means `a.ts`. Such specifiers are added to the rule's `ignore`.
 */
const ignoreUnresolved: RuleAdjustment = (files, setting, { tools }) => {
  const lacksResolver = ({ module, linting }: Linted): boolean =>
    module.typed &&
    !(
      namesResolver(linting, tools) &&
      tools.installed.isDeclared('eslint-import-resolver-typescript', module.pkg) &&
      tools.installed.satisfies('eslint-import-resolver-typescript', '>=2.5', module.pkg)
    );
  const mapped = files
    .flatMap(newImports)
    .flatMap(({ target, load: { specifier = '' } }) =>
      target?.kind === 'outside' &&
      !target.namesFile &&
      packageNameOf(specifier) !== specifier &&
      !optionsIn(setting).commonjs
        ? `^${specifier}$`
        : [],
    );
  const hasMap = files.some(({ module }) => module.edges.some(({ unaliased }) => unaliased?.startsWith('#')));
  return extend(setting, 'ignore', [
    ...(files.some(lacksResolver) ? ['^\\..*\\.[cm]?js$'] : []),
    ...(hasMap ? ['^#'] : []),
    ...mapped,
  ]);
};

/** `no-underscore-dangle` objects to a new `const __dirname =`. */
const allowLocation: RuleAdjustment = (files, setting) =>
  extend(
    setting,
    'allow',
    ['__dirname', '__filename'].filter((name) =>
      files.some(({ module, text }) => syntaxOf(module, text).variables(name).length > 0),
    ),
  );

/** `node/no-unsupported-features/es-syntax` takes `import`, `export` and `import()` for syntax that Node lacks. */
const allowModules: RuleAdjustment = (files, setting) =>
  extend(setting, 'ignores', [
    'modules',
    ...(files.some(({ module, text }) => syntaxOf(module, text).hasImportCall) ? ['dynamicImport'] : []),
  ]);

/**
 * `import/order` counts a remaining `const a = require('a')` among the imports. With `newlines-between: 'never'` it
 * objects to the gap before that line, where the bridge stands.
 */
const allowGap: RuleAdjustment = (files, setting) =>
  optionsIn(setting)['newlines-between'] === 'never' &&
  files.some(({ module, text }) => syntaxOf(module, text).hasRequireDeclaration)
    ? [setting[0], { ...optionsIn(setting), 'newlines-between': 'ignore' }]
    : undefined;

/**
 * `import/first` with `absolute-first` wants packages before relative imports. But `require('debug')('app')` may have
 * stood after the project's own modules, and its import has to as well.
 */
const allowLatePackages: RuleAdjustment = (files, [severity, order]) => {
  const hasLatePackage = ({ module, text }: Linted): boolean =>
    importsIn(module, text).some((it, index, all) => !isRelative(it) && isRelative(all[index - 1] ?? ''));
  return order === 'absolute-first' && files.some(hasLatePackage) ? [severity, 'disable-absolute-first'] : undefined;
};

/** By the rule's name. A rule changes only if one of the converted files would break it. */
export const RULE_ADJUSTMENTS: Record<string, RuleAdjustment> = {
  'import/order': allowGap,
  'import/first': allowLatePackages,
  'import/imports-first': allowLatePackages,
  'import/extensions': allowExtensions,
  'import/no-unresolved': ignoreUnresolved,
  'import/prefer-default-export': offIf(
    ({ module: { shape } }) => shape && !shape.hasDefault && shape.names.length === 1,
  ),
  'import/no-cycle': offIf((file) => file.module.inCycle && newImports(file).length > 0),
  'import/no-named-as-default': offIf(takesDefaultBesideNames),
  'import/no-named-as-default-member': offIf(takesDefaultBesideNames),
  'import/no-default-export': offIf(({ module }) => module.shape?.hasDefault),
  'import/no-named-export': offIf(({ module }) => module.shape && module.shape.names.length > 0),
  'import/no-namespace': offIfNew(({ importedBindings }) =>
    importedBindings.some(({ type }) => type === 'ImportNamespaceSpecifier'),
  ),
  'import/no-named-default': offIfNew(({ importedBindings }) =>
    importedBindings.some((it) => it.type === 'ImportSpecifier' && dotted(it.imported) === 'default'),
  ),
  'import/no-mutable-exports': (files) => (files.some(exportsVariable) ? 'off' : undefined),
  'import/no-anonymous-default-export': offIfNew((it) => it.hasAnonymousDefault),
  'import/no-useless-path-segments': (files, setting) =>
    optionsIn(setting).noUselessIndex && files.some(({ text }) => text.includes('/index.js'))
      ? [setting[0], { ...optionsIn(setting), noUselessIndex: false }]
      : undefined,
  // A module is imported and then exported again, where the rule wants `export … from`.
  'unicorn/prefer-export-from': offIf(
    ({ module }) => module.shape && module.edges.some(({ load }) => load.use.forwarded),
  ),
  'no-restricted-exports': offIfNew((it) => it.listsDefault),
  // A file with `describe(` or a hook now has an `export`.
  'mocha/no-exports': offIf(({ module, text }) => module.shape && /^(before|after|describe)\w*\(/m.test(text)),
  'no-underscore-dangle': allowLocation,
  'node/no-unsupported-features/es-syntax': allowModules,
  // It does not find `a.ts` by `./a.js`.
  'node/no-missing-import': offIf(({ module }) => module.typed),
  'node/file-extension-in-import': (_, [severity, style]) => (style === 'never' ? [severity, 'always'] : undefined),
  'n/file-extension-in-import': (_, [severity, style]) => (style === 'never' ? [severity, 'always'] : undefined),
};

/** Whether a converted file exports a `let` or a `var`. */
function exportsVariable({ module, text }: Linted): boolean {
  if (module.shape === undefined) return false;
  const syntax = syntaxOf(module, text);
  return syntax.variables().some(({ name, kind }) => kind !== 'const' && syntax.exportedNames.includes(name));
}

/** The shared start of each pair of rules such as `n/no-missing-require` and `n/no-missing-import`. */
export const PAIRED_RULE_STEMS = ['node', 'n'].flatMap((plugin) =>
  ['missing', 'unpublished', 'extraneous'].map((what) => `${plugin}/no-${what}-`),
);
