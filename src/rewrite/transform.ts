import type { Finding } from '../model/diagnostics/catalog.js';
import type { MigrateOptions } from '../model/options.js';
import type { ProjectFiles } from '../project/files.js';
import type { TsConfig, TsConfigs } from '../project/tsconfig/index.js';
import type { ChangeDraft, Draft } from './draft.js';
import type { Run, SourceFile } from './source-file.js';

/** What a transform of configuration files works with. */
export interface ConfigContext {
  options: MigrateOptions;
  files: ProjectFiles;
  tsconfigs: TsConfigs;
  draft: Draft;
  report(finding: Finding): void;
  /** Every module specifier that a source file had before the run, in code, types and JSDoc. */
  specifiersOf(path: string): readonly string[];
  /** The names that a source file uses without declaring them, as values or as types. */
  globalsOf(path: string): readonly string[];
  /** Whether the sources that this config compiles are ES modules after the run. */
  becomesEsm(config: TsConfig): boolean;
  /** The specifiers of a source file whose declarations only the old resolution finds, with those files. */
  hiddenTypesOf?(path: string): [specifier: string, declaration: string][];
  /** The name that a file has after the run. */
  newPathOf(path: string): string;
}

/** The same, with the plan, for the transform that renames files. */
export interface ProjectContext extends ConfigContext, Run {
  draft: ChangeDraft;
}

/** A transform edits source files one at a time, the files around them, or both. */
export interface Transform {
  editSource?(file: SourceFile): void;
  editProject?(context: ProjectContext): void;
}
