// The project's tsconfig files, and how tsc builds with each.
import type { Finding } from './diagnostics/catalog.js';

/**
 * Enum values are in lower case. Paths, the targets of `paths` too, are project-relative. The root is the empty string.
 */
export interface CompilerOptions {
  allowImportingTsExtensions?: boolean;
  allowJs?: boolean;
  allowSyntheticDefaultImports?: boolean;
  alwaysStrict?: boolean;
  baseUrl?: string;
  checkJs?: boolean;
  composite?: boolean;
  customConditions?: string[];
  declaration?: boolean;
  declarationDir?: string;
  downlevelIteration?: boolean;
  emitDeclarationOnly?: boolean;
  emitDecoratorMetadata?: boolean;
  esModuleInterop?: boolean;
  jsx?: string;
  lib?: string[];
  module?: string;
  moduleDetection?: string;
  moduleResolution?: string;
  moduleSuffixes?: string[];
  noEmit?: boolean;
  noImplicitAny?: boolean;
  outDir?: string;
  outFile?: string;
  paths?: Record<string, string[]>;
  resolveJsonModule?: boolean;
  rewriteRelativeImportExtensions?: boolean;
  rootDir?: string;
  rootDirs?: string[];
  strict?: boolean;
  target?: string;
  typeRoots?: string[];
  types?: string[];
  verbatimModuleSyntax?: boolean;
  [other: string]: unknown;
}

/**
 * - `commonjs`: emitted as CommonJS or, with `noEmit`, run as CommonJS.
 * - `node`: `module` is `node16` or later, so each file's format is the one Node gives it.
 * - `esm`: tsc emits ES modules, whatever package.json says.
 * - `bundler`: another tool builds it.
 */
export type Build = 'commonjs' | 'node' | 'esm' | 'bundler';

/** A call of tsc in a package.json script. */
export interface TscCall {
  manifest: string;
  script: string;
  /** Offsets in the script. */
  start: number;
  end: number;
  /** The configs that it names, or else the default one. */
  projects: string[];
  /** With `--build`, which follows references. */
  buildsReferences: boolean;
  /** The options on its command line that decide what is emitted, and where. */
  overrides: CompilerOptions;
}

export interface TsConfig {
  path: string;
  /** What the whole `extends` chain sets. The compiler's defaults are not filled in. */
  options: CompilerOptions;
  /** The installed TypeScript version, or else the lowest that package.json allows. */
  compiler: string | undefined;
  build: Build;
  /** Another config emits the same sources, one of the two as CommonJS and the other as ES modules. */
  dual: boolean;
  /** Whether tsc writes JavaScript. */
  emits: boolean;
  /** The module format of its `.ts` files before the run. */
  format: 'commonjs' | 'esm';
  esModuleInterop: boolean;
  /** Whether the compiler accepts top-level `await` once the config is updated. */
  hasTopLevelAwait: boolean;
  /** Only there to be extended: it compiles nothing itself. */
  isBase: boolean;
  /** Set when a script changes the options, as `tsc --outDir esm` does. The file also has an entry without it. */
  call: TscCall | undefined;
  /** The configs that it references. */
  references: string[];
  /** Whether `files`, `include` and `exclude` select this file. */
  lists(path: string): boolean;
  /** The files that it lists, and the project's files that those import. */
  sources(): readonly string[];
  /** `rootDir`, or what the project's compiler infers for it. */
  rootDir(): string;
  /** Where tsc looks for a bare specifier before `node_modules`, in order. Extensions are not added. */
  aliasTargets(specifier: string): string[];
}

export interface TsConfigs {
  all: TsConfig[];
  /** Configs that could not be read, or only in part. */
  findings: Finding[];
  /** The config that compiles a source file. For a TypeScript file that none lists, the nearest one above. */
  of(path: string): TsConfig | undefined;
  /** The JavaScript or JSON file that tsc emits for a source file. */
  outputOf(source: string): string | undefined;
  /** The source of an emitted file or declaration, whether or not it has been built. */
  sourceOf(output: string): string | undefined;
  isOutput(path: string): boolean;
}
