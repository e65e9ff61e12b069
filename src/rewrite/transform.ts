import type { Finding } from '../diagnostics/catalog.js';
import type { MigrateOptions } from '../options.js';
import type { ProjectFiles } from '../project/files.js';
import type { TsConfig, TsConfigs } from '../project/tsconfig/index.js';
import type { Draft } from './draft.js';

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
  /** The name that a file has after the run. */
  newPathOf(path: string): string;
}
