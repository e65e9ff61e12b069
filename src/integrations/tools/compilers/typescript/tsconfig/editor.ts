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

export interface Settling extends Placement {
  /** The value in force. Giving the compiler's default for an unset option avoids needless pins. */
  read?(options: CompilerOptions, config: TsConfig): unknown;
  /** The file that suits an option which nothing sets yet. By default, the one that sets `module`. */
  home?(config: TsConfig): string | undefined;
  /** Writes a value that depends on the file it is in. */
  write?(file: string, value: unknown): void;
}

const FIXTURES = /(^|\/)_*(test-?)?fixtures?_*\//;

/** A path as a config file writes it. */
export function spell(file: string, path: string): string {
  const fromFile = relativePath(folderOf(file), path);
  return isRelative(fromFile) ? fromFile : `./${fromFile}`;
}

/** Reads and edits `extends` chains as they stand in the draft. */
export class ConfigEditor {
  readonly context: ConfigContext;
  readonly source: ConfigSource;
  /** The configs that tsc is run on, one to a file. */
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

  /** The projects, less those that tests only use as input. */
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

  origin(config: TsConfig, option: string): string | undefined {
    return originOf(this.chain(config), option)?.path;
  }

  /** Where to point at an option in the files as they were. */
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

  /** Gives the wanted configs their value, as high in each chain as is safe; every other config keeps its own. */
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
    // Only `null` takes back what a base sets.
    const unset = this.origin(config, option) === file ? undefined : null;
    this.set(file, ['compilerOptions', option], value ?? unset, how);
  }
}

export const wanting = (configs: readonly TsConfig[], value: (config: TsConfig) => unknown): Wanted =>
  new Map(configs.map((config) => [config, value(config)]));

export const codeOf = (config: TsConfig): string[] => config.sources().filter((path) => !path.endsWith('.json'));
