import { isDeepStrictEqual } from 'node:util';
import { folderOf, isRelative, relativePath } from '../../../../../support/paths.js';
import {
  type ExtendsChain,
  type ConfigSource,
  isProjectFile,
  originOf,
  readChain,
} from '../../../../../project/tsconfig/chain.js';
import type { CompilerOptions, TsConfig } from '../../../../../model/tsconfig.js';
import { optionsOf } from '../../../../../project/tsconfig/options.js';
import type { ConfigContext } from '../context.js';
import { jsonOffset, type KeyPath, type Placement, removeJsonValue, setJsonValue } from '../../../../../text/json.js';

/** The value that each config is to have; undefined unsets the option. */
export type Wanted = Map<TsConfig, unknown>;

/** How `ConfigEditor.settle` reads and writes one option. */
export interface Settling extends Placement {
  /** The value in force. If this gives the compiler's default for an unset option, that default is not written down. */
  read?(options: CompilerOptions, config: TsConfig): unknown;
  /** The file that suits an option which nothing sets yet. By default, the one that sets `module`. */
  home?(config: TsConfig): string | undefined;
  /** Writes a value that depends on the file it is in. */
  write?(file: string, value: unknown): void;
}

const FIXTURES = /(^|\/)_*(test-?)?fixtures?_*\//;

/** A project-relative path as a config file writes it: relative to that file, and starting with `./` or `../`. */
export function pathAsWritten(file: string, path: string): string {
  const fromFile = relativePath(folderOf(file), path);
  return isRelative(fromFile) ? fromFile : `./${fromFile}`;
}

/**
 * Reads and edits tsconfig files, with the edits made so far. Several configs may extend one base, so setting an option
 * in the wrong file changes a build that was meant to stay. Callers say which value each config should end up with, and
 * `settle` picks the file to edit.
 */
export class ConfigEditor {
  readonly context: ConfigContext;
  readonly source: ConfigSource;
  /** The configs that tsc is run on, one for each file. A config comes before those that extend it. */
  readonly projects: TsConfig[];
  readonly #chains = new Map<string, ExtendsChain>();

  constructor(context: ConfigContext) {
    const { files, draft, tsconfigs } = context;
    this.context = context;
    this.source = { root: files.root, read: (path) => draft.read(path) ?? files.read(path) };
    this.projects = tsconfigs.all
      .filter((config) => !config.isBase && !config.call)
      .map((config) => ({ config, length: this.chain(config).layers.length }))
      .slice()
      .sort((a, b) => a.length - b.length)
      .map(({ config }) => config);
  }

  /** The same, without test fixtures. */
  get ownProjects(): TsConfig[] {
    return this.projects.filter(({ path }) => !FIXTURES.test(path));
  }

  chain({ path }: TsConfig): ExtendsChain {
    const chain = this.#chains.get(path) ?? readChain(this.source, path);
    this.#chains.set(path, chain);
    return chain;
  }

  options(config: TsConfig): CompilerOptions {
    return optionsOf(this.chain(config));
  }

  /** The file in a config's `extends` chain that sets an option. */
  origin(config: TsConfig, option: string): string | undefined {
    return originOf(this.chain(config), option)?.path;
  }

  /** Where a diagnostic about an option should point, in the files as they were before the run. */
  position(config: TsConfig, option: string): { file: string; at: number | undefined } {
    const origin = this.origin(config, option);
    const file = origin !== undefined && this.canEdit(origin) ? origin : config.path;
    return { file, at: jsonOffset(this.context.files.read(file) ?? '', ['compilerOptions', option]) };
  }

  canEdit(file: string): boolean {
    return isProjectFile(file) && this.context.files.has(file);
  }

  /** The current texts of a config's code. */
  texts(config: TsConfig, which = /\.[cm]?[jt]sx?$/): string[] {
    const paths = config.sources().filter((path) => which.test(this.context.newPathOf(path)));
    return paths.map((path) => this.source.read(path) ?? '');
  }

  /** Undefined removes the key. */
  set(file: string, keyPath: KeyPath, value: unknown, placement?: Placement): void {
    const text = this.source.read(file) ?? '';
    const edited = value === undefined ? removeJsonValue(text, keyPath) : setJsonValue(text, keyPath, value, placement);
    if (edited === text) return;
    this.context.draft.write(file, edited);
    for (const [path, { layers }] of this.#chains) {
      if (layers.some((layer) => layer.path === file)) this.#chains.delete(path);
    }
  }

  /**
   * Gives the wanted configs their value for an option: in a shared base where that is safe, and otherwise in their own
   * file. Every other config ends up with the value that it had.
   */
  settle(option: string, wanted: Wanted, how: Settling = {}): void {
    if (wanted.size === 0) return;
    const read = (config: TsConfig): unknown => {
      const options = this.options(config);
      return how.read ? how.read(options, config) : options[option];
    };
    const goals: Wanted = new Map([...this.projects.map((config) => [config, read(config)] as const), ...wanted]);
    const isUnmet = (config: TsConfig): boolean => !isDeepStrictEqual(read(config), goals.get(config));
    // Bases come first. Removing a value can uncover another, and the last try always overrides.
    for (const config of this.projects) {
      for (let tries = this.chain(config).layers.length; tries >= 0 && isUnmet(config); tries--) {
        const shared =
          tries > 0 && wanted.has(config) ? this.#sharedHome(config, option, goals, isUnmet, how) : undefined;
        this.#put(config, shared ?? config.path, option, goals.get(config), how);
      }
    }
  }

  /** The file in a config's chain whose edit would serve every config that inherits the option from there. */
  #sharedHome(
    config: TsConfig,
    option: string,
    goals: Wanted,
    isUnmet: (config: TsConfig) => boolean,
    how: Settling,
  ): string | undefined {
    const origin = this.origin(config, option);
    const file = origin ?? (how.home ? how.home(config) : this.origin(config, 'module'));
    if (file === undefined || !this.canEdit(file)) return undefined;
    const heirs = this.projects.filter(
      (heir) => this.origin(heir, option) === origin && this.chain(heir).layers.some((layer) => layer.path === file),
    );
    const agrees = (heir: TsConfig): boolean => isDeepStrictEqual(goals.get(heir), goals.get(config));
    return heirs.every(origin === undefined ? agrees : isUnmet) ? file : undefined;
  }

  #put(config: TsConfig, file: string, option: string, value: unknown, how: Settling): void {
    if (value !== undefined && how.write) return how.write(file, value);
    // Only `null` takes back what a base config sets.
    const unset = this.origin(config, option) === file ? undefined : null;
    this.set(file, ['compilerOptions', option], value ?? unset, how);
  }
}

export const wanting = (configs: readonly TsConfig[], value: (config: TsConfig) => unknown): Wanted =>
  new Map(configs.map((config) => [config, value(config)]));

export const codeOf = (config: TsConfig): string[] => config.sources().filter((path) => !path.endsWith('.json'));
