// The interface between esmshift and its integrations: the hooks that one may have, and what each hook is given.
import type { Dependencies } from '../dependencies/index.js';
import type { Setting } from '../formats/settings/index.js';
import type { Call } from '../formats/settings/script.js';
import type { Variable, Word } from '../formats/shell.js';
import type { Snippet } from '../formats/snippet.js';
import type { Draft, FileEdit } from '../model/changes.js';
import type { Claim, LibraryTraits, Loads, ToolRef, Usage } from '../model/claims.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { LoaderApi } from '../model/facts/index.js';
import type { SurveyedEdge, SurveyedModule, SurveyedPackage } from '../model/graph.js';
import type { Alternative, RunOptions } from '../model/approach.js';
import type { Package } from '../model/package.js';
import type { Plan } from '../model/plan.js';
import type { Style } from '../model/text.js';
import type { AliasRule, Layout, Project } from '../project/index.js';
import type { BuildOutput } from '../project/outputs.js';
import type { KeyPath, Placement } from '../text/json.js';
import type { PackageUses } from '../model/package-uses.js';

/**
 * All that esmshift knows of one outside tool, such as Jest, ESLint or Docker. Each tool finds and loads a project's
 * files by its own rules, so a migration that suits Node can still break it. The planner knows no tool by name. So an
 * integration first tells it what the tool does with which files, as claims, and later edits the tool's own files to
 * match the plan.
 *
 * Every hook is optional. They are listed in the order in which they run, and any of them may run more than once,
 * because a run may try several plans.
 */
export interface Integration {
  name: string;
  /** The documentation or source code that its facts come from. */
  source: string;
  /** For the table in docs/tools.md: the versions that it knows, such as `24 to 30`. Left out if all behave alike. */
  versions?: string;
  /** For the same table: what esmshift changes. */
  summary: string;
  /** For the same table: what is left to the user, if anything is. */
  leftToUser?: string;

  /** Config scripts that the tool finds by name, such as `tailwind.config.js`. Claimed just before `beforeSurvey`. */
  configs?: ConfigScript[];
  /** The tool's executables, such as `eslint`, each with how to read and edit a command that runs it. */
  programs?: Program[];
  /** What the tool's packages do when the project loads them: `@babel/register` compiles later requires. */
  libraries?: [specifier: RegExp, traits: LibraryTraits][];
  /** Calls that mock or reload a module, such as `jest.mock('./db')`. Looked for when each source is parsed. */
  loaderApis?: LoaderApi[];

  /**
   * Runs first, once the project's files are listed. Returns files that git ignores and that must be migrated all the
   * same, such as Sails' `config/local.js`.
   */
  whileListingFiles?(layout: Layout): string[];
  /**
   * Runs while the `Toolbox` is built. Returns the shell commands in the tool's files, such as a Dockerfile's `CMD`.
   */
  commandLines?(tools: FileFinder): CommandLine[];
  /** Runs before any import is resolved. Returns the path aliases that the tool sets up, as module-alias does. */
  aliases?(tools: Toolbox): AliasRule[];
  /** Runs before the sources are picked. Returns the tool's build output, which is no source even if checked in. */
  builds?(tools: Toolbox): BuildOutput[];
  /**
   * Runs before the survey builds the module graph. Makes the claims that the tool's settings show. If the plan renames
   * files, this runs again on the rewritten project, to check that the tool still finds them (`src/check/tools/`).
   */
  beforeSurvey?(context: ReadContext): void;
  /**
   * Runs early in the survey, once every source is parsed and its imports are resolved. Makes the claims that depend on
   * the code. Entry points and hosts are not known yet.
   */
  duringSurvey?(context: ReviewContext): void;
  /** Runs near the end of the survey, once it is known which files are data or shipped code, and each one's host. */
  afterSurvey?(context: ReviewContext): void;
  /**
   * Runs once there is a plan, and again after each alternative is tried. Offers other ways to migrate, such as having
   * Babel compile Jest's suites. While one is tried, and once it is kept, its id is in
   * `tools.options.approach.choices`.
   */
  afterFirstPlan?(context: OfferContext): Alternative[];
  /**
   * Runs once the plan is made, before any text changes, so its edits use the files' original offsets. They are applied
   * together with the transforms' edits of the sources. Skipped unless the `package-json` transform is selected.
   */
  withTransforms?(context: TextContext): void;
  /** Each runs right after the transform of that id, if that is selected, on the files as they are by then. */
  afterTransform?: Partial<
    Record<'package-json' | 'tsconfig' | 'baseurl-to-paths' | 'ts6', (context: FilesContext) => void>
  >;
  /** Runs after the last transform, as formatting has to. Skipped unless the `package-json` transform is selected. */
  afterAllEdits?(context: FilesContext): void;
  /**
   * Runs when the report lists the next steps. If the project formats with this tool, returns the command to suggest.
   * The changed paths are appended to it.
   */
  formatCommand?(tools: Toolbox): string | undefined;
}

/** A semver range of the tool's package, such as `>=3.3`, or `true` for every version. */
export type Versions = string | true;

/** A JavaScript config that a tool finds by its name, and which versions of the tool take which module format. */
export interface ConfigScript {
  /** Matches the file's name. End it in `\.js$`: with `findsCjs`, that is widened to match `.cjs` too. */
  name: RegExp;
  /** The package whose installed version counts. */
  package: string;
  /** The versions that load it with `import`. */
  imports?: Versions;
  /**
   * The versions that also find it as `.cjs`. If the installed one does, and cannot `import` it, the config stays
   * CommonJS. If the installed one does neither, it becomes an ES module from which `require` gets the same value.
   */
  findsCjs?: Versions;
  /** What the tool takes from its exports. By default, the whole value of `module.exports`. */
  takes?: Loads['takes'];
  /** The config shows that a bundler, such as Vite, builds the package and needs no extensions in its imports. */
  bundles?: boolean;
}

/** A piece of shell text in some file, before it is split into commands: one package.json script, say. */
export interface CommandLine {
  line: Snippet;
  /** The name of the script, job or service. */
  scope?: string;
  /** Its working directory. If that is not known, the package's folder is tried, and then the file's own. */
  folder?: string;
  /**
   * `portable`: it may have to run in Windows' shell too, as a package.json script does. `none`: no shell sees it, as
   * with `CMD ["node", "a.js"]`.
   */
  shell: 'portable' | 'posix' | 'none';
}

/**
 * One program with its arguments, wherever the project runs it: in a package.json script, a Dockerfile, a workflow.
 * Commands are how esmshift learns which tools are in use and which files they get, and each word keeps its place in
 * its file so that it can be edited. `cross-env CI=1 nyc mocha test` gives three commands: `cross-env` is the launcher
 * of `nyc`, and `nyc` that of `mocha`. So Mocha's integration need not know what may stand before it.
 */
export interface Command {
  /** The tool that it runs, and where it is written. */
  by: ToolRef;
  pkg: Package;
  /** The folders that its paths may be relative to, likeliest first. */
  bases: [string, ...string[]];
  shell: CommandLine['shell'];
  /**
   * The environment variables that are set for it, as by `NODE_ENV=test mocha`. Those of its launchers are included.
   */
  variables: Variable[];
  /** `mocha` for `./node_modules/.bin/_mocha`. */
  program: string;
  /** The word that names the program, as it is written. */
  programWord: Word;
  args: Word[];
  /** The command that starts it, as `npx` or `nyc` does. */
  launcher: Command | undefined;
}

/**
 * What a command starts in turn: the rest of its words (`npx mocha`), or a text for a shell
 * (`nodemon --exec "node a.js"`). `appended` are words added to that text's last command, as by `npm test -- --watch`.
 */
export type Launch = { words: Word[]; variables?: Variable[] } | { line: Snippet; appended?: Word[]; scope?: string };

/** How to read and edit the commands that run one executable. */
export interface Program {
  names: string[];
  /** It runs TypeScript without a build, as ts-node does. */
  runsSources?: boolean;
  /**
   * It compiles each TypeScript file without looking at the others, as swc does, so it cannot tell types from values.
   */
  compilesAlone?: boolean;
  /** For a wrapper such as `npx`: the commands that it starts. Runs while the `Toolbox` is built. */
  launches?(command: Command, tools: FileFinder): Launch[];
  /**
   * Claims the files that a command names. Runs before every `beforeSurvey`. Without this or `launches`, the program is
   * taken to load each source file that its arguments name.
   */
  read?(command: Command, context: ReadContext): void;
  /** Edits a command to match the plan. Runs just before every `withTransforms`. */
  edit?(command: Command, context: TextContext): void;
}

/** Finds and parses the files of tools, without running them. It is the `Toolbox` before the commands are known. */
export interface FileFinder extends Layout {
  options: RunOptions;
  /** The files whose base name matches, test fixtures aside. The pattern must not match a line break. */
  filesNamed(pattern: RegExp): string[];
  /** A JSON, YAML or JavaScript settings file, by its project-relative or absolute path. */
  settingsOf(path: string): Setting | undefined;
  /** The project's JSON and YAML files that `settingsOf` was asked for, and that do not parse or are too large. */
  unreadable: ReadonlySet<string>;
  /**
   * The calls in a script whose callee matches, with their arguments: `/\.extends$/` finds `compat.extends('airbnb')`.
   */
  callsIn(path: string, callee: RegExp): Call[];
  /** The object literals in a script that have a key, such as esbuild's `entryPoints`. */
  objectsIn(path: string, key: string): Setting[];
}

/**
 * What every integration can look up about the project's tools: their settings files, the installed versions and the
 * commands that run them. It is built before any source is analyzed and is shared by all integrations, so each settings
 * file and command line is parsed once. It always shows the files as they were when it was built; the edited texts are
 * in the draft. By convention its variable is called `tools`.
 */
export interface Toolbox extends FileFinder {
  /** Every command in the project: both launchers, such as `npx`, and what they launch. */
  commands: readonly Command[];
  commandsOf(...programs: string[]): readonly Command[];
}

/** A path or a glob, as a settings file or a command writes it. A `Setting` fits this type. */
export interface Named {
  text: string | undefined;
  /** Where to edit it. The written text may differ from `text` at the start, as with Jest's `<rootDir>/`. */
  snippet?: Snippet | undefined;
  /** Set for an unquoted word of a command, where the shell expands a glob before the tool sees it. */
  word?: Word;
}

/** How a tool interprets a `Named`. */
export interface Naming {
  by: ToolRef;
  /** The folders that the path may be relative to. The first in which it names something counts. */
  bases: readonly string[];
  /** What the tool does with the files, besides naming them. */
  usage?: Usage;
  /**
   * If the path is a folder: the glob for the files meant inside it. Without this, a folder means its `main` or index.
   */
  inFolder?: string;
  /** The tool adds no extension and no `/index.js`, so `src/a` does not mean `src/a.js`. */
  isExact?: boolean;
}

/** Given to `beforeSurvey` and `Program.read`. */
export interface ReadContext {
  project: Project;
  tools: Toolbox;
  /** Tells the planner what a tool does with some files. */
  claim(by: ToolRef, files: readonly string[], usage: Usage): void;
  /** The same for what holds for a whole package, such as the Node version that runs it. */
  describePackage: PackageUses['describe'];
  /** Claims and returns the source files that a path or glob names. If one is renamed, the path is edited to match. */
  refer(named: Named, naming: Naming): string[];
  report(finding: Finding): void;
}

/** Given to `duringSurvey` and `afterSurvey`, which can also see and amend the module graph. */
export interface ReviewContext extends Omit<ReadContext, 'refer'> {
  modules: ReadonlyMap<string, SurveyedModule>;
  packages: ReadonlyMap<Package, SurveyedPackage>;
  dependencies: Dependencies;
  /** What the integrations know of the package that a specifier loads. */
  traitsOf(specifier: string): LibraryTraits;
  /** Drops the claims on a file that the survey inferred from the project's code, where the tool knows better. */
  dropGuesses(module: SurveyedModule): void;
  /** Overrides what the survey knows of one require or import. `SurveyedEdge` explains each field. */
  amend(
    edge: SurveyedEdge,
    facts: Partial<
      Pick<
        SurveyedEdge,
        'mustStay' | 'needsRequire' | 'mustBeImport' | 'waiting' | 'standIn' | 'candidates' | 'provided' | 'runs'
      >
    >,
  ): void;
}

/** Given to `afterFirstPlan`. */
export interface OfferContext {
  project: Project;
  tools: Toolbox;
  plan: Plan;
  /** Ids of the choices that have failed the project's checks under `--verify`. */
  declined: ReadonlySet<string>;
}

/** What every hook that edits is given. */
export interface EditContext {
  project: Project;
  tools: Toolbox;
  plan: Plan;
  /** The claims from before the survey. Later ones are only on the plan's modules. */
  claims: readonly Claim[];
  packageUses: PackageUses;
  /** The quotes, semicolons, indentation and line endings of most of the project's files. */
  style: Style;
  report(finding: Finding): void;
}

/** Given to `withTransforms` and `Program.edit`, which edit by original offsets. */
export interface TextContext extends EditContext {
  /** An edit that is given twice is made once. */
  edit(...edits: FileEdit[]): void;
}

/** Given to `afterTransform` and `afterAllEdits`, which rewrite whole files. */
export interface FilesContext extends EditContext {
  /** The files with all edits so far, in memory and still under their old names. */
  draft: Draft;
  /** Ids of the transforms that run. */
  selected: ReadonlySet<string>;
  /**
   * Sets a value in a settings file, or with undefined removes it. Returns false if the place cannot be edited, as in a
   * config that a function computes.
   */
  set(file: string, keys: KeyPath, value: unknown, placement?: Placement): boolean;
}
