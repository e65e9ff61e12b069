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

/** All that esmshift knows of one outside tool. Each hook is optional; they are listed in the order in which they run. */
export interface Integration {
  name: string;
  /** The documentation or source code that its facts come from. */
  source: string;
  /** For the table in docs/tools.md: the versions that it knows, such as `24 to 30`. Left out where they all behave alike. */
  versions?: string;
  /** For the same table: what esmshift changes. */
  summary: string;
  /** For the same table: what is left to the user, if anything is. */
  leftToUser?: string;

  /** Settings scripts that it finds by their name. */
  configs?: ConfigScript[];
  /** Its commands. */
  programs?: Program[];
  /** What its packages do when code loads them, by specifier. */
  libraries?: [specifier: RegExp, traits: LibraryTraits][];
  loaderApis?: LoaderApi[];

  /** Files that git ignores, and that must have the same format as those beside them. */
  whileListingFiles?(layout: Layout): string[];
  /** The shell commands that stand in its files. */
  commandLines?(tools: FileFinder): CommandLine[];
  /** The names that it makes a runtime resolve. */
  aliases?(tools: Toolbox): AliasRule[];
  /** What it writes. Such files are no sources, even if they are checked in. */
  builds?(tools: Toolbox): BuildOutput[];
  /** Gives the claims that its settings show. The readers' check runs this again, on the rewritten project. */
  beforeSurvey?(context: ReadContext): void;
  /** Gives the claims that need the code's facts and imports. */
  duringSurvey?(context: ReviewContext): void;
  /** Runs when the graph is complete but for what this adds: which files are data, and where each runs, is known. */
  afterSurvey?(context: ReviewContext): void;
  /** Given a plan, names other ways to treat the tool. If one is tried, its id is among `tools.options.approach.choices`. */
  afterFirstPlan?(context: OfferContext): Alternative[];
  /** Edits files by the offsets that they had before the run. */
  withTransforms?(context: TextContext): void;
  /** Edits the files as the source transforms and `editText` have left them, by the id of the transform that asks. */
  afterTransform?: Partial<
    Record<'package-json' | 'tsconfig' | 'baseurl-to-paths' | 'ts6', (context: FilesContext) => void>
  >;
  /** Runs when all other edits are made, if files are renamed in this run. */
  afterAllEdits?(context: FilesContext): void;
  /** A command that formats these paths, if the project uses this tool for that. */
  formatCommand?(tools: Toolbox): string | undefined;
}

/** A version range of `package`, or `true` for every version. */
export type Versions = string | true;

export interface ConfigScript {
  /** Its name, with `.js`. */
  name: RegExp;
  /** The package whose installed version counts. */
  package: string;
  /** The versions that load it with `import`. */
  imports?: Versions;
  /**
   * The versions that also find it as `.cjs`. One that does, and does not import, keeps it CommonJS. For any other it
   * becomes an ES module that `require` gets the same value from.
   */
  findsCjs?: Versions;
  /** What is taken from it, if not its value. */
  takes?: Loads['takes'];
  /** Having it shows that a bundler builds the package's sources, and finds them without their extensions. */
  bundles?: boolean;
}

export interface CommandLine {
  line: Snippet;
  /** The name of the script, job or service. */
  scope?: string;
  /** Where it starts. Left out if that is not known: then the package's folder is tried, and the file's own. */
  folder?: string;
  /** `portable`: it may have to run in Windows' shell too. `none`: its words are passed as they are. */
  shell: 'portable' | 'posix' | 'none';
}

export interface Command {
  by: ToolRef;
  pkg: Package;
  /** Where its paths may start, likeliest first. */
  bases: [string, ...string[]];
  shell: CommandLine['shell'];
  /** Those of its launchers included. */
  variables: Variable[];
  /** `mocha` for `./node_modules/.bin/_mocha`. */
  program: string;
  programWord: Word;
  args: Word[];
  /** The command that starts it, as `npx` or `nyc` does. */
  launcher: Command | undefined;
}

/** What a command starts in turn: the rest of its words, or a text for a shell. */
export type Launch = { words: Word[]; variables?: Variable[] } | { line: Snippet; appended?: Word[]; scope?: string };

export interface Program {
  names: string[];
  /** It runs TypeScript without a build. */
  runsSources?: boolean;
  /** It compiles each TypeScript file without looking at the others. */
  compilesAlone?: boolean;
  launches?(command: Command, tools: FileFinder): Launch[];
  /** Without this, a program that launches nothing is taken to load each source file that its arguments name. */
  read?(command: Command, context: ReadContext): void;
  edit?(command: Command, context: TextContext): void;
}

/** Finds and reads the files of tools. */
export interface FileFinder extends Layout {
  options: RunOptions;
  /** The files whose last name matches, test fixtures aside. The pattern must not match a line break. */
  filesNamed(pattern: RegExp): string[];
  /** A JSON, YAML or JavaScript settings file, by its project-relative or absolute path. */
  settingsOf(path: string): Setting | undefined;
  /** The project's JSON and YAML files that were asked for, and that do not parse or are outsized. */
  unreadable: ReadonlySet<string>;
  /** The arguments of each call in a script whose callee, as dotted text, matches. */
  callsIn(path: string, callee: RegExp): Call[];
  /** The object literals in a script that have a key. */
  objectsIn(path: string, key: string): Setting[];
}

export interface Toolbox extends FileFinder {
  /** Every command in the project, launchers and what they launch. */
  commands: readonly Command[];
  commandsOf(...programs: string[]): readonly Command[];
}

/** A path or a glob, as something spells it. A `Setting` and a `Word`'s value both fit. */
export interface Named {
  text: string | undefined;
  /** Where to edit it. What it spells may differ from `text` at the start, as `<rootDir>/` does. */
  snippet?: Snippet | undefined;
  /** Set if a shell expands it. */
  word?: Word;
}

export interface Naming {
  by: ToolRef;
  /** The folders that it may be relative to. The first in which it names something counts. */
  bases: readonly string[];
  /** What is done with the files, besides naming them. */
  usage?: Usage;
  /** The glob that a folder stands for, inside it. Without this, a folder means its `main` or index. */
  inFolder?: string;
  /** Only a name that is spelled in full counts. */
  isExact?: boolean;
}

export interface ReadContext {
  project: Project;
  tools: Toolbox;
  claim(by: ToolRef, files: readonly string[], usage: Usage): void;
  describePackage: PackageUses['describe'];
  /** Claims the source files that a path or glob names, and has its text follow their renames. Returns them. */
  refer(named: Named, naming: Naming): string[];
  report(finding: Finding): void;
}

export interface ReviewContext extends Omit<ReadContext, 'refer'> {
  modules: ReadonlyMap<string, SurveyedModule>;
  packages: ReadonlyMap<Package, SurveyedPackage>;
  dependencies: Dependencies;
  /** What the integrations know of the package that a specifier loads. */
  traitsOf(specifier: string): LibraryTraits;
  /** Takes back what the survey guessed of a file from the code, where the tool knows better. */
  dropGuesses(module: SurveyedModule): void;
  /** Says what the tool makes of one load. */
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

export interface OfferContext {
  project: Project;
  tools: Toolbox;
  plan: Plan;
  /** Ids of the choices that have failed the project's checks under `--verify`. */
  declined: ReadonlySet<string>;
}

export interface EditContext {
  project: Project;
  tools: Toolbox;
  plan: Plan;
  /** Those that the tools' settings gave. */
  claims: readonly Claim[];
  packageUses: PackageUses;
  /** What most of the project's files do. */
  style: Style;
  report(finding: Finding): void;
}

export interface TextContext extends EditContext {
  /** An edit that is given twice is made once. */
  edit(...edits: FileEdit[]): void;
}

export interface FilesContext extends EditContext {
  draft: Draft;
  /** Ids of the transforms that run. */
  selected: ReadonlySet<string>;
  /** Sets a value in a settings file, or with undefined removes it. False if the file does not spell out that place. */
  set(file: string, keys: KeyPath, value: unknown, placement?: Placement): boolean;
}
