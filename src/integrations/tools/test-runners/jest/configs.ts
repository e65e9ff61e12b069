// Finds Jest's configs as Jest does, and reads their settings.
import { posix } from 'node:path';
import { readJsonSettings } from '../../../../formats/settings/json.js';
import type { Setting } from '../../../../formats/settings/index.js';
import type { ToolRef } from '../../../../model/claims.js';
import type { Package } from '../../../../model/package.js';
import { isGlob, matching } from '../../../../project/globs.js';
import { folderOf, foldersAbove, inFolder, isRelative } from '../../../../support/paths.js';
import type { KeyPath } from '../../../../text/json.js';
import { parseArguments, valuesOf, type Arguments } from '../../../commands/arguments.js';
import { valued } from '../../../commands/programs.js';
import { perProject } from '../../../toolbox.js';
import type { Command, Toolbox } from '../../../types.js';
import { answeredSetting } from './answers.js';

const OPTIONS = valued(
  '-[cwt]',
  '--(config|rootDir|roots|projects|env|testEnvironment|testMatch|testRegex|testPathPatterns?|testNamePattern|maxWorkers|reporters|preset|setupFiles(AfterEnv)?|global(Setup|Teardown))',
);
const DEFAULT_NAMES = ['js', 'ts', 'mjs', 'cjs', 'json', 'mts', 'cts'].map((ending) => `jest.config.${ending}`);

/** A file, and the keys that lead to Jest's settings in it. */
interface Place {
  file: string;
  keys: KeyPath;
}

/**
 * The settings of one Jest project, with the commands that run it. They may be in a config file, in package.json, in a
 * script's `--config '{…}'` or in an entry of `projects`. The rest of the integration asks this class, and need not
 * know which.
 */
export class JestConfig implements Place {
  readonly file: string;
  readonly keys: KeyPath;
  readonly by: ToolRef;
  readonly pkg: Package;
  /** The settings as written, without those of the preset. */
  readonly own: Setting | undefined;
  readonly rootDir: string;
  readonly commands: Command[] = [];
  readonly tools: Toolbox;

  constructor(tools: Toolbox, { file, keys }: Place, own: Setting | undefined, rootDir?: string) {
    this.tools = tools;
    this.file = file;
    this.keys = keys;
    this.own = own;
    this.by = { tool: 'Jest', file, at: own?.file === file ? own.at : undefined, scope: keys.join('.') };
    this.pkg = tools.packages.of(file);
    this.rootDir = rootDir ?? this.pathFrom(folderOf(file), own?.get('rootDir')?.text ?? '');
  }

  /** Whether the installed Jest is in a range. */
  is(range: string): boolean {
    return this.tools.installed.satisfies('jest', range, this.pkg);
  }

  get preset(): Setting | undefined {
    const name = this.own?.get('preset')?.text;
    if (name === undefined) return undefined;
    const { files, resolvers, settingsOf } = this.tools;
    const stem = isRelative(name) || name.startsWith('<rootDir>') ? files.absolute(this.pathOf(name)) : name;
    const paths = [`${stem}/jest-preset`, stem].map((it) =>
      resolvers.resolve('require', files.absolute(this.rootDir), it),
    );
    const path = paths.find(Boolean);
    return path === undefined ? undefined : settingsOf(files.relative(path));
  }

  /**
   * A setting of the config, or else of its preset. Where code computes it, Jest's own answer counts, if Jest was
   * asked.
   */
  get(key: string): Setting | undefined {
    const read = this.own?.get(key) ?? this.preset?.get(key);
    const isUnsure = read
      ? read.isOpen
      : this.own?.isOpen !== false || (this.own.get('preset') !== undefined && !this.preset);
    return (isUnsure ? answeredSetting(this, key) : undefined) ?? read;
  }

  /** The project-relative form of a path in the settings. */
  pathOf(written: string): string {
    return this.pathFrom(this.rootDir, written.replace(/^<rootDir>\/?/, './'));
  }

  private pathFrom(folder: string, written: string): string {
    return posix.isAbsolute(written) ? this.tools.files.relative(written) : inFolder(folder, written);
  }
}

export const argumentsOf = ({ args }: Command): Arguments => parseArguments(args, { valued: OPTIONS });

/**
 * Every config in use, with one more for each entry of `projects`. A config comes before the projects that it lists.
 */
export const jestConfigsOf = perProject((tools: Toolbox): JestConfig[] => {
  const finder = new ConfigFinder(tools);
  for (const command of tools.commandsOf('jest'))
    for (const config of finder.usedBy(command)) config.commands.push(command);
  // People also run `npx jest`, and so do editors and the wrappers that bring their own copy.
  const hasJest = (pkg: Package): boolean =>
    Boolean(pkg.manifest.devDependencies?.jest ?? pkg.manifest.dependencies?.jest) ||
    (finder.known.size === 0 && tools.installed.folderOf('jest', pkg) !== undefined);
  for (const pkg of tools.packages.all.filter(hasJest)) {
    const place = finder.placeIn(pkg.folder);
    if (place && (place.file !== pkg.path || pkg.manifest.jest) && !finder.isExtended(place.file)) finder.expand(place);
  }
  return [...finder.known.values()];
});

class ConfigFinder {
  readonly known = new Map<string, JestConfig>();
  private readonly tools: Toolbox;

  constructor(tools: Toolbox) {
    this.tools = tools;
  }

  usedBy(command: Command): JestConfig[] {
    const [base] = command.bases;
    const args = argumentsOf(command);
    const given = valuesOf(args, /^(-c|--config)$/).at(-1)?.text;
    const rootDir = valuesOf(args, /^--rootDir$/).map(({ text }) => inFolder(base, text))[0];
    // `jest --config '{"testEnvironment": "node"}'`
    if (given?.startsWith('{')) {
      const place = { file: command.by.file, keys: ['scripts', command.by.scope ?? ''] };
      return [this.configAt(place, readJsonSettings(place.file, given), rootDir)];
    }
    const nearest = foldersAbove(inFolder(base, 'x')).flatMap((folder) => this.placeIn(folder) ?? [])[0];
    const place = given === undefined ? nearest : this.placeAt(inFolder(base, given));
    return place ? this.expand(place, rootDir) : [];
  }

  placeIn(folder: string): Place | undefined {
    const names = [...DEFAULT_NAMES, 'package.json'].map((name) => inFolder(folder, name));
    const file = names.find((it) => this.tools.files.has(it));
    return file === undefined ? undefined : this.placeAt(file);
  }

  /**
   * Whether another config spreads this one into its own, as in `{ ...base, roots }`. Such a base runs no tests itself.
   */
  isExtended(file: string): boolean {
    return [...this.known.values()].some(({ own }) =>
      [...(own?.entries.values() ?? [])].some((it) => it.file === file),
    );
  }

  expand(place: Place, rootDir?: string): JestConfig[] {
    const config = this.configAt(place, this.tools.settingsOf(place.file)?.get(...place.keys), rootDir);
    const projects = config.own?.get('projects')?.items ?? [];
    return [config, ...projects.flatMap((project, index) => this.projectsAt(config, project, index))];
  }

  /** An entry of `projects` is an object of settings, or a path or glob of config files and folders. */
  private projectsAt(parent: JestConfig, project: Setting, index: number): JestConfig[] {
    if (project.text === undefined) {
      const place = { file: parent.file, keys: [...parent.keys, 'projects', index] };
      return [this.configAt(place, project, parent.pathOf(project.get('rootDir')?.text ?? ''))];
    }
    const path = parent.pathOf(project.text);
    const { paths } = this.tools.files;
    const matches = isGlob(path)
      ? [...matching(paths, path), ...matching(paths, `${path}/package.json`).map(folderOf)]
      : [this.tools.files.has(`${path}.js`) ? `${path}.js` : path];
    const places = matches.flatMap((it) => this.placeAt(it) ?? []).filter(({ file }) => file !== parent.file);
    return places.map((it) => this.configAt(it, this.tools.settingsOf(it.file)?.get(...it.keys)));
  }

  private placeAt(path: string): Place | undefined {
    if (!this.tools.files.has(path)) return this.tools.files.isFolder(path) ? this.placeIn(path) : undefined;
    if (posix.basename(path) === 'package.json') {
      // From Jest 30, the field may hold the path of a config.
      const named = this.tools.settingsOf(path)?.get('jest')?.text;
      return named === undefined || named.endsWith('package.json')
        ? { file: path, keys: ['jest'] }
        : this.placeAt(inFolder(folderOf(path), named));
    }
    return /\.([cm]?[jt]s|json)$/.test(path) ? { file: path, keys: [] } : undefined;
  }

  private configAt(place: Place, settings: Setting | undefined, rootDir?: string): JestConfig {
    const key = [place.file, ...place.keys, rootDir].join('\0');
    let config = this.known.get(key);
    if (!config) this.known.set(key, (config = new JestConfig(this.tools, place, settings, rootDir)));
    return config;
  }
}
