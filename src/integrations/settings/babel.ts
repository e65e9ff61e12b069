// Reads Babel's settings, to tell whether it compiles ES modules to CommonJS and how to stop that.
import { APPEND } from '../../formats/settings/index.js';
import type { Setting } from '../../formats/settings/setting.js';
import type { Package } from '../../model/package.js';
import { foldersAbove, inFolder } from '../../support/paths.js';
import { type KeyPath } from '../../text/json.js';
import type { FileFinder } from '../types.js';

const CONFIGS = [
  'babel.config.js',
  'babel.config.cjs',
  'babel.config.mjs',
  'babel.config.json',
  '.babelrc',
  '.babelrc.js',
  '.babelrc.cjs',
  '.babelrc.json',
];
/** The presets and plugins that turn `import` into `require` for a test. */
const TO_COMMONJS =
  /preset-env|['"](@babel\/)?env['"]|modules-commonjs|es2015|['"]latest['"]|react-app|react-native|preset-expo|next\/babel|@vue\/(cli-plugin-babel|app)|preset-(gatsby|airbnb|default|node\w*)/;

export const PRESET_ENV = /^@babel\/(preset-)?env$/;
/** Presets and plugins that the code can run without: they compile syntax that Node has, or add coverage counters. */
const STANDARD =
  /^@babel\/((preset-)?env|(plugin-)?(syntax-.*|transform-(runtime|async-.*|regenerator|destructuring|arrow-functions|classes|spread)|(proposal|transform)-(class-properties|object-rest-spread|optional-.*|nullish-coalescing-operator|numeric-separator|json-strings|export-namespace-from|private-.*|logical-assignment-operators)))$|^(babel-plugin-)?istanbul$/;

const configFilesOf = ({ files }: FileFinder, pkg: Package): string[] =>
  foldersAbove(pkg.path)
    .flatMap((folder) => CONFIGS.map((name) => inFolder(folder, name)))
    .filter((it) => files.has(it));

/** Whether Babel's settings for a package compile ES syntax to CommonJS when a test runner asks. */
export function compilesModules(tools: FileFinder, pkg: Package): boolean {
  const texts = [
    JSON.stringify(pkg.manifest.babel ?? ''),
    ...configFilesOf(tools, pkg).map((it) => tools.files.textOf(it)),
  ];
  // `modules: false` keeps ES syntax. But a config that also mentions `test` is taken to make an exception for tests.
  return texts.some((text) => TO_COMMONJS.test(text) && (!/modules['"]?\s*:\s*false/.test(text) || /test/i.test(text)));
}

export interface BabelSettings {
  file: string;
  /** Where they are in that file: `['babel']` in package.json, and otherwise empty. */
  keys: string[];
  settings: Setting;
  /** Its presets and plugins, by name. One that could not be read is the empty string. */
  names: string[];
}

export function babelSettingsOf(tools: FileFinder, pkg: Package): BabelSettings | undefined {
  const [file, keys] = pkg.manifest.babel ? [pkg.path, ['babel']] : [configFilesOf(tools, pkg)[0], []];
  const settings = file === undefined ? undefined : tools.settingsOf(file)?.get(...keys);
  if (file === undefined || !settings) return undefined;
  const parts = [
    settings,
    ...(settings.get('env')?.entries.values() ?? []),
    ...(settings.get('overrides')?.items ?? []),
  ];
  const entries = parts.flatMap((part) => ['presets', 'plugins'].flatMap((key) => part.get(key)?.items ?? []));
  return {
    file,
    keys,
    settings,
    names: [...(settings.isOpen ? [''] : []), ...entries.map(({ items: [name] }) => name?.text ?? '')],
  };
}

/** Whether Node can run the sources without Babel. */
export const runsWithoutBabel = ({ names }: BabelSettings): boolean => names.every((name) => STANDARD.test(name));

/**
 * The edits that give preset-env `modules: false`. Jest still needs CommonJS, so `env.test` gets the preset as it was.
 */
export function settingsThatKeepModules({ settings }: BabelSettings, hasJest: boolean): [KeyPath, unknown][] {
  const isPresetEnv = ({ items: [name] }: Setting): boolean => PRESET_ENV.test(name?.text ?? '');
  const presets = settings.get('presets')?.items ?? [];
  const index = presets.findIndex(isPresetEnv);
  const [name, options] = presets[index]?.items ?? [];
  if (!name || options?.get('modules')?.scalar === false) return [];
  const own: [KeyPath, unknown] = options
    ? [['presets', index, 1, 'modules'], false]
    : [
        ['presets', index],
        [name.text, { modules: false }],
      ];
  const needsCopy = hasJest && !settings.get('env', 'test', 'presets')?.items.some(isPresetEnv);
  return needsCopy ? [own, [['env', 'test', 'presets', APPEND], presets[index]?.value]] : [own];
}

/**
 * Whether preset-env's `modules` alone decides the output's format: every preset and plugin is a known one of Babel's,
 * no `env` but `test` has presets, and no preset's options are computed.
 */
export function canKeepModules({ names, settings }: BabelSettings): boolean {
  const isKnown = (name: string): boolean =>
    STANDARD.test(name) ||
    /^@babel\/(preset-)?(typescript|flow|react)$|^@babel\/plugin-(proposal|transform-(?!modules))/.test(name);
  const envs = [...(settings.get('env')?.entries ?? [])].filter(([name, it]) => name !== 'test' && it.get('presets'));
  const options = settings.get('presets')?.items.flatMap(({ items }) => items[1] ?? []) ?? [];
  return names.every(isKnown) && envs.length === 0 && !options.some((it) => it.isOpen || it.get('modules')?.isOpen);
}
