// Works out which ESLint settings apply to a file.
import type { Setting } from '../../formats/settings/setting.js';
import { folderOf, foldersAbove, inFolder, isUnder } from '../../support/paths.js';
import type { KeyPath } from '../../text/json.js';
import { type Arguments, hasOption, parseArguments, valuesOf } from '../commands/arguments.js';
import { valued } from '../commands/programs.js';
import { perProject } from '../toolbox.js';
import type { Command, Toolbox } from '../types.js';
import { eslintrcAt, flatConfigAt, plainSettings, type Home, type Layer, type LintConfig } from './eslint-layers.js';

const ESLINTRC = ['.js', '.cjs', '.yaml', '.yml', '.json', ''].map((ending) => `.eslintrc${ending}`);
const OPTIONS = valued(
  '-[cfo]',
  '--(config|ext|format|output-file|ignore-(path|pattern)|max-warnings|cache-(location|strategy)|rule|rulesdir|parser(-options)?|plugin|env|global|resolve-plugins-relative-to|concurrency)',
);

export const lintArguments = ({ args }: Command): Arguments => parseArguments(args, { valued: OPTIONS });

/** ESLint's settings for one file: the configs that apply to it, outermost first, and the values that result. */
export class Linting {
  readonly configs: [LintConfig, ...LintConfig[]];
  readonly layers: Layer[];

  /** Under `--verify`: the settings that ESLint itself has given for the file. */
  private readonly answer: Setting | undefined;

  constructor(configs: [LintConfig, ...LintConfig[]], path: string, answer?: unknown) {
    this.answer = answer === undefined ? undefined : plainSettings('', answer);
    this.configs = configs;
    this.layers = configs.flatMap(({ layers }) => layers.filter((layer) => layer.applies(path)));
  }

  get outermost(): LintConfig {
    return this.configs[0];
  }

  get nearest(): LintConfig {
    return this.configs.at(-1) ?? this.outermost;
  }

  /** The value in force under any of these key paths, and the place in the project's config that can override it. */
  find(...paths: KeyPath[]): { value: Setting | undefined; home: Home } {
    const valueIn = ({ settings }: Layer): Setting | undefined =>
      paths.map((keys) => settings.get(...keys)).find(Boolean);
    const layer = this.layers.findLast(valueIn);
    return { value: layer && valueIn(layer), home: layer?.home ?? this.outermost.home };
  }

  /** The same for a parser option such as `sourceType`, wherever an eslintrc or a flat config may put it. */
  option(name: string): ReturnType<Linting['find']> {
    const found = this.find(
      ['languageOptions', 'parserOptions', name],
      ['languageOptions', name],
      ['parserOptions', name],
    );
    const answered = this.answer?.get('parserOptions', name);
    // ESLint's own answer wins, and `found` still says where to edit. But a `sourceType` that was found in no config is
    // taken for ESLint's default, and counts as unset.
    return answered && answered.scalar !== found.value?.scalar && (found.value || name === 'ecmaVersion')
      ? { ...found, value: answered }
      : found;
  }

  /** Whether the config names a parser other than ESLint's default, such as `@typescript-eslint/parser`. */
  get hasOwnParser(): boolean {
    const { value } = this.find(['parser'], ['languageOptions', 'parser']);
    return value !== undefined && value.text !== 'espree';
  }

  /**
   * Whether a preset takes every `.js` file for an ES module under `"type": "module"`, as `plugin:n/recommended` does.
   */
  get followsType(): boolean {
    return this.find(['followsType']).value !== undefined;
  }

  /** A rule's severity and options, if it is on. A later layer may give only the severity. */
  rule(name: string): { value: unknown[]; home: Home } | undefined {
    const entries = (this.answer ? [this.answer] : this.layers.map(({ settings }) => settings))
      .flatMap((settings) => settings.get('rules', name) ?? [])
      .map((it) => it.items.map(({ value }) => value));
    const [severity = 'off'] = entries.at(-1) ?? [];
    if (severity === 'off' || severity === 0) return undefined;
    return {
      value: [
        this.answer ? (severity === 1 || severity === 'warn' ? 'warn' : 'error') : severity,
        ...(entries.findLast(({ length }) => length > 1)?.slice(1) ?? []),
      ],
      home: this.find(['rules', name]).home,
    };
  }

  /** As a year. `env: { es6: true }` and the like count only where `ecmaVersion` is not set. */
  get ecmaVersion(): number {
    const given = this.option('ecmaVersion').value?.scalar;
    if (typeof given === 'number') return given < 2015 ? given + 2009 : given;
    if (given !== undefined || this.outermost.form === 'flat') return Infinity;
    const names = this.layers.flatMap(({ settings }) => [...(settings.get('env')?.entries.keys() ?? [])]);
    return Math.max(2009, ...names.map((name) => (name === 'es6' ? 2015 : Number(/^es(\d{4})$/.exec(name)?.[1] ?? 0))));
  }
}

/** The config of each folder. A flat config wins over an eslintrc, and both over one that `eslint -c` names. */
const configsOf = perProject((tools: Toolbox): Map<string, LintConfig> => {
  const flat = tools.filesNamed(/^eslint\.config\.[cm]?[jt]s$/).map((file) => flatConfigAt(tools, file));
  const folders = new Set(tools.filesNamed(/^\.eslintrc(\.\w+)?$/).map(folderOf));
  const homes: Home[] = [
    ...tools.packages.all
      .filter(({ manifest }) => manifest.eslintConfig)
      .map(({ path }) => ({ file: path, keys: ['eslintConfig'] })),
    ...[...folders]
      .flatMap((folder) =>
        ESLINTRC.map((name) => inFolder(folder, name))
          .filter((it) => tools.files.has(it))
          .slice(0, 1),
      )
      .map((file) => ({ file, keys: [] })),
  ];
  const older = homes
    .filter(({ file }) => !flat.some(({ folder }) => isUnder(folder, file)))
    .flatMap((home) => eslintrcAt(tools, home));
  const named = tools.commandsOf('eslint').flatMap((command) =>
    valuesOf(lintArguments(command), /^(-c|--config)$/).flatMap(({ text }) => {
      const file = inFolder(command.bases[0], text);
      if (!tools.files.has(file)) return [];
      const isFlat = tools.settingsOf(file)?.content.kind === 'list';
      return (isFlat ? [flatConfigAt(tools, file)] : eslintrcAt(tools, { file, keys: [] })).map((it) => ({
        ...it,
        folder: command.bases[0],
      }));
    }),
  );
  return new Map([...named, ...older, ...flat].map((config) => [config.folder, config]));
});

export const lintConfigsOf = (tools: Toolbox): LintConfig[] => [...configsOf(tools).values()];

export const hasLintConfig = (tools: Toolbox): boolean => configsOf(tools).size > 0;

/** Undefined if no config applies to the file, or one ignores it. */
export function lintingOf(tools: Toolbox, path: string): Linting | undefined {
  const above = foldersAbove(path).flatMap((folder) => configsOf(tools).get(folder) ?? []);
  const root = above.findIndex(({ isRoot }) => isRoot);
  const [first, ...rest] = (root === -1 ? above : above.slice(0, root + 1)).reverse();
  return first && !above.some((config) => config.ignores(path))
    ? new Linting([first, ...rest], path, tools.options.answers?.eslint.get(path))
    : undefined;
}

export const lintCommandsOf = (tools: Toolbox): Arguments[] =>
  tools.commandsOf('eslint', 'eslint_d', 'esw').map(lintArguments);

/**
 * Whether every command that runs ESLint has `--fix`. False if there is none, since a wrapper such as `gts check` or a
 * task runner may then start it.
 */
export const alwaysFixes = perProject((tools: Toolbox): boolean => {
  const commands = lintCommandsOf(tools);
  return commands.length > 0 && commands.every((args) => hasOption(args, /^--fix$/));
});
