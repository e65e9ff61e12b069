// Reads an ESLint config, without running it, into layers: what it extends, its own settings, and its overrides. A
// later layer overrides an earlier one.
import { readJsonSettings } from '../../formats/settings/json.js';
import type { Setting } from '../../formats/settings/setting.js';
import type { Package } from '../../model/package.js';
import { globMatcher, ignoreMatcher, pathMatcher } from '../../project/globs.js';
import { existing } from '../../support/collections.js';
import { folderOf, inFolder } from '../../support/paths.js';
import type { KeyPath } from '../../text/json.js';
import type { FileFinder } from '../types.js';

/**
 * A place in the project's own config that can be edited: the file, and the keys that lead to an object in it, such as
 * `['overrides', 0]`. What is set there overrides what it extends.
 */
export interface Home {
  file: string;
  keys: KeyPath;
}

export interface Layer {
  settings: Setting;
  home: Home;
  /** Whether the layer applies to a file. */
  applies(path: string): boolean;
}

/** One config file of the project, or the `eslintConfig` of a package.json. */
export interface LintConfig {
  form: 'eslintrc' | 'flat';
  home: Home;
  folder: string;
  pkg: Package;
  layers: Layer[];
  isRoot: boolean;
  /** It imports shared configs that esmshift has not read, so any setting may differ from what the layers say. */
  isOpen: boolean;
  ignores(path: string): boolean;
}

const ALWAYS = (): boolean => true;
const MAX_EXTENDS = 10;

/** Wraps plain data as a `Setting`. */
export const plainSettings = (file: string, value: unknown): Setting =>
  existing(readJsonSettings(file, JSON.stringify(value)), 'A preset');

const rulesOn = (...names: string[]): object => ({ rules: Object.fromEntries(names.map((name) => [name, 'error'])) });
const ofNodePlugin = (prefix: string): object =>
  rulesOn(
    ...['no-missing-import', 'no-unpublished-import', 'no-unsupported-features/node-builtins'].map(
      (it) => `${prefix}/${it}`,
    ),
  );

/**
 * These plugins compute their presets, so they cannot be read without running them. This lists the settings that matter
 * to a migration. `followsType` is no key of ESLint's: see `Linting.followsType`.
 */
const PLUGIN_PRESETS: [RegExp, object][] = [
  [/^plugin:import\/(recommended|errors)$/, rulesOn('import/no-unresolved')],
  [
    /^plugin:import\/(recommended|warnings)$/,
    rulesOn('import/no-named-as-default', 'import/no-named-as-default-member', 'import/no-duplicates'),
  ],
  [/^plugin:node\/recommended/, ofNodePlugin('node')],
  [/^plugin:n\/recommended/, ofNodePlugin('n')],
  [/^plugin:(n|node)\/recommended$/, { followsType: true, parserOptions: { sourceType: 'module', ecmaVersion: 2019 } }],
  [/^plugin:(n|node)\/recommended-script$/, { parserOptions: { sourceType: 'script', ecmaVersion: 2019 } }],
  [/^plugin:node\/recommended-script$/, rulesOn('node/no-unsupported-features/es-syntax')],
  [/^plugin:@typescript-eslint\//, { parser: '@typescript-eslint/parser', parserOptions: { sourceType: 'module' } }],
  [
    /^plugin:@?typescript-eslint\/(recommended|strict|all)(-type-checked)?$/,
    rulesOn('@typescript-eslint/no-explicit-any', '@typescript-eslint/ban-ts-comment'),
  ],
  [/^plugin:mocha\/(recommended|all)$/, rulesOn('mocha/no-exports')],
  [/^plugin:prettier\/recommended$/, rulesOn('prettier/prettier')],
  [/^plugin:unicorn\/(recommended|all)$/, rulesOn('unicorn/prefer-export-from')],
];

/** `airbnb` is `eslint-config-airbnb`, and `@team` is `@team/eslint-config`. */
function packageOf(kind: 'config' | 'plugin', name: string): string {
  if (`/${name}`.includes(`/eslint-${kind}`) || /^[./]/.test(name)) return name;
  const [, scope = '', rest = ''] = /^(@[^/]+)?\/?(.*)$/.exec(name) ?? [];
  return `${scope && `${scope}/`}eslint-${kind}${rest && `-${rest}`}`;
}

/**
 * With `matchesNames`, a pattern without a slash matches a file's name at any depth, as in an eslintrc's `overrides`.
 */
function matcherIn(folder: string, patterns: string[], matchesNames: boolean): (path: string) => boolean {
  const globs = patterns.map((it) =>
    globMatcher(inFolder(folder, matchesNames && !it.includes('/') ? `**/${it}` : it)),
  );
  return (path) => globs.some((matches) => matches(path));
}

function layersOf(tools: FileFinder, settings: Setting, home: Home, applies: Layer['applies'], depth = 0): Layer[] {
  const inherited = (depth > MAX_EXTENDS ? [] : (settings.get('extends')?.texts ?? [])).flatMap((name) =>
    presetsNamed(tools, name, settings.file).flatMap((it) => layersOf(tools, it, home, applies, depth + 1)),
  );
  const folder = folderOf(home.file);
  const overrides = (settings.get('overrides')?.items ?? []).flatMap((it, index) => {
    const [isIn, isOut] = ['files', 'excludedFiles'].map((key) => matcherIn(folder, it.get(key)?.texts ?? [], true));
    const place = depth === 0 ? { ...home, keys: [...home.keys, 'overrides', index] } : home;
    return layersOf(tools, it, place, (path) => applies(path) && isIn?.(path) === true && !isOut?.(path), depth);
  });
  return [...inherited, { settings, home, applies }, ...overrides];
}

/** The settings behind one name in `extends`, such as `airbnb` or `plugin:import/recommended`. */
function presetsNamed(tools: FileFinder, name: string, from: string): Setting[] {
  const known = PLUGIN_PRESETS.flatMap(([pattern, value]) => (pattern.test(name) ? plainSettings(from, value) : []));
  if (known.length > 0 || name.startsWith('eslint:')) return known;
  const [, plugin, preset = ''] = /^plugin:((?:@[^/]+\/)?[^/]+|@[^/]+)\/(.+)$/.exec(name) ?? [];
  const folder = tools.files.absolute(folderOf(from.replaceAll('\\', '/')));
  const file = tools.resolvers.resolve('require', folder, packageOf(plugin ? 'plugin' : 'config', plugin ?? name));
  const settings = file === undefined ? undefined : tools.settingsOf(file);
  return [(plugin ? settings?.get('configs', preset) : settings) ?? []].flat();
}

/** Under an eslintrc, ESLint skips dotfiles and what `.eslintignore` and `ignorePatterns` list. */
function ignoreRules({ files }: FileFinder, folder: string, patterns: string[]): (path: string) => boolean {
  const matches = ignoreMatcher(
    folder,
    ['.*', files.read(inFolder(folder, '.eslintignore')) ?? '', ...patterns].join('\n'),
  );
  return (path) => matches(path);
}

export function eslintrcAt(tools: FileFinder, home: Home): LintConfig[] {
  const settings = tools.settingsOf(home.file)?.get(...home.keys);
  if (!settings) return [];
  const folder = folderOf(home.file);
  const layers = layersOf(tools, settings, home, ALWAYS);
  const ignores = ignoreRules(tools, folder, settings.get('ignorePatterns')?.texts ?? []);
  const isRoot = settings.get('root')?.scalar === true;
  return [
    { form: 'eslintrc', home, folder, pkg: tools.packages.around(folder), layers, isRoot, isOpen: false, ignores },
  ];
}

/** Imports of a flat config whose effect on `sourceType` and `ecmaVersion` is known. */
const HARMLESS =
  /^(node:|\.|(path|url|globals|eslint|neostandard|typescript-eslint|@eslint\/js|@typescript-eslint\/.*|eslint-(config|plugin)-(prettier|jest|mocha))(\/|$))/;
/** How a flat config names a plugin's preset (`importPlugin.flatConfigs.recommended`), and its eslintrc name. */
const FLAT_PRESETS: [RegExp, string][] = [
  [/flatConfigs\.recommended\b/, 'plugin:import/recommended'],
  [/flat\/recommended(-script|-module)?['"]/, 'plugin:n/recommended-module'],
  [/\bts\w*\.configs\.(recommended|strict)/i, 'plugin:typescript-eslint/recommended'],
  [/getFlatConfigs\(\)\.recommended\b/, 'plugin:github/recommended'],
  [/eslint-plugin-prettier\/recommended/, 'plugin:prettier/recommended'],
];

const flattened = (setting: Setting): Setting[] =>
  setting.content.kind === 'list' ? setting.items.flatMap(flattened) : [setting];

/** Whether an entry of a flat config has rules, globals or the like, which a renamed file would lose. */
export function saysMoreThanSyntax(entry: Setting): boolean {
  const keys = [...entry.entries.keys(), ...(entry.get('languageOptions')?.entries.keys() ?? [])];
  return entry.isOpen || keys.some((key) => !/^(name|files|languageOptions|sourceType|ecmaVersion)$/.test(key));
}

export function flatConfigAt(tools: FileFinder, file: string): LintConfig {
  const [folder, home, text] = [folderOf(file), { file, keys: [] }, tools.files.textOf(file)];
  const own = [tools.settingsOf(file) ?? []].flat().flatMap(flattened);
  const names = [
    ...FLAT_PRESETS.flatMap(([pattern, name]) => (pattern.test(text) ? name : [])),
    // FlatCompat's `compat.extends('airbnb')`.
    ...tools.callsIn(file, /\.extends$/).flatMap(({ args }) => args.flatMap(({ texts }) => texts)),
  ];
  const layers = own.map((settings): Layer => {
    const patterns = settings.get('files')?.texts;
    return { settings, home, applies: patterns ? matcherIn(folder, patterns, false) : ALWAYS };
  });
  const ignored = [
    ...own.flatMap((it) => (it.entries.size === 1 ? (it.get('ignores')?.texts ?? []) : [])),
    ...tools.callsIn(file, /^globalIgnores$/).flatMap(({ args }) => args[0]?.texts ?? []),
  ];
  const packages = [...text.matchAll(/(?:\bfrom |\brequire\()['"]([^'"]+)/g)].map(([, name = '']) => name);
  // `neostandard({ … })` computes its entries, whose `ecmaVersion` cannot parse `with { type: 'json' }`.
  const computed = packages
    .filter((name) => name === 'neostandard')
    .map((name) => plainSettings(name, { languageOptions: { ecmaVersion: 2022 } }))
    .map((settings): Layer => ({ settings, home, applies: ALWAYS }));
  return {
    form: 'flat',
    home,
    folder,
    pkg: tools.packages.around(folder),
    layers: [...layersOf(tools, plainSettings(file, { extends: names }), home, ALWAYS), ...computed, ...layers],
    isRoot: true,
    isOpen: packages.some((name) => !HARMLESS.test(name)),
    ignores: pathMatcher(ignored.filter((it) => !it.startsWith('!')).map((it) => inFolder(folder, it))),
  };
}
