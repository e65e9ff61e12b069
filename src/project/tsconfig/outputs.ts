// Maps a source to the file that tsc emits for it under one tsconfig, and back.
import type { ProjectFiles } from '../../model/files.js';
import type { TsConfig } from '../../model/tsconfig.js';
import { pathsUnder } from '../../support/collections.js';
import { folderOf, inFolder, isDeclaration, isTypeScript, isUnder, relativePath } from '../../support/paths.js';
import { strings } from './chain.js';

const SOURCE_ENDINGS: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.js', '.jsx'],
  '.jsx': ['.tsx', '.jsx'],
  '.mjs': ['.mts', '.mjs'],
  '.cjs': ['.cts', '.cjs'],
  '.d.ts': ['.ts', '.tsx', '.js', '.jsx'],
  '.d.mts': ['.mts', '.mjs'],
  '.d.cts': ['.cts', '.cjs'],
  '.json': ['.json'],
};

export function outputIn(config: TsConfig, source: string): string | undefined {
  if (!config.emits || config.options.outFile || isDeclaration(source)) return undefined;
  const { outDir, jsx } = config.options;
  const name = source.replace(/\.([cm]?)ts$/, '.$1js').replace(/\.[jt]sx$/, jsx === 'preserve' ? '.jsx' : '.js');
  if (outDir === undefined) return name === source ? undefined : name;
  return isUnder(config.rootDir(), source) ? inFolder(outDir, relativePath(config.rootDir(), name)) : undefined;
}

/** The source of an emitted file. Under `noEmit`, `outDir` still tells where another compiler puts its files. */
export function sourceIn(files: ProjectFiles, config: TsConfig, output: string): string | undefined {
  const ending = /\.(d\.[cm]?ts|[cm]?js|jsx|json)$/.exec(output)?.[0];
  if (ending === undefined) return undefined;
  const { outDir, declarationDir, noEmit, allowJs } = config.options;
  const folder = isDeclaration(output) ? (declarationDir ?? outDir) : outDir;
  if (folder === undefined ? noEmit : !isUnder(folder, output)) return undefined;
  const mirrored = folder === undefined ? output : inFolder(config.rootDir(), relativePath(folder, output));
  const isCompiled = (source: string): boolean => {
    if (folder === undefined)
      return isTypeScript(source) && (config.lists(source) || config.sources().includes(source));
    if (source.endsWith('.json')) return config.lists(source) || config.sources().includes(source);
    return isTypeScript(source) || allowJs === true;
  };
  return SOURCE_ENDINGS[ending]
    ?.map((sourceEnding) => mirrored.slice(0, -ending.length) + sourceEnding)
    .find((source) => source !== output && files.has(source) && isCompiled(source));
}

/** The folders that hold only output. That excludes `"outDir": "."` and any other folder with sources in it. */
export function outputFolders(files: ProjectFiles, config: TsConfig): string[] {
  const holdsSources = (folder: string): boolean =>
    pathsUnder(files.paths, folder).some((path) => isTypeScript(path) && !isDeclaration(path) && config.lists(path));
  return strings([config.options.outDir, config.options.declarationDir]).filter(
    (folder) => !isUnder(folder, folderOf(config.path)) && !holdsSources(folder),
  );
}
