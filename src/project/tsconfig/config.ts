import { posix } from 'node:path';
import type { ProjectFiles } from '../files.js';
import { type Chain, referencesOf } from './chain.js';
import { allowsTopLevelAwait, buildOf, emitsJavaScript, hasInterop, isAtLeast } from './defaults.js';
import { once } from './libraries.js';
import { compilerOf, isInModulePackage, manifestsAbove } from './manifest.js';
import { memberTest, withImports } from './members.js';
import { aliasTargets, optionsOf } from './options.js';
import { commonFolder, isDeclaration, isInside } from './paths.js';
import type { CompilerOptions, TsConfig, TscCall } from './types.js';

export function describeConfig(files: ProjectFiles, chain: Chain, isBase: boolean, call?: TscCall): TsConfig {
  const { path } = chain;
  const options = { ...optionsOf(chain), ...call?.overrides };
  const compiler = compilerOf(files, path);
  const build = buildOf(options, compiler);
  const lists = isBase ? (): boolean => false : memberTest(chain, options);
  const sources = once(() => {
    const listed = files.paths.filter((file) => lists(file) && !isEmittedBeside(files, file));
    return withImports(files, listed, { resolveJsonModule: true, ...options });
  });
  return {
    path,
    options,
    compiler,
    build,
    dual: false,
    emits: emitsJavaScript(options),
    format: build === 'commonjs' || (build === 'node' && !isInModulePackage(files, path)) ? 'commonjs' : 'esm',
    esModuleInterop: hasInterop(options, compiler),
    hasTopLevelAwait: allowsTopLevelAwait(options, compiler),
    isBase,
    call,
    references: referencesOf(chain),
    lists,
    sources,
    rootDir: once(() => options.rootDir ?? inferRootDir(path, options, compiler, sources)),
    aliasTargets: (specifier) => aliasTargets(options, specifier),
  };
}

function inferRootDir(
  path: string,
  options: CompilerOptions,
  compiler: string | undefined,
  sources: () => readonly string[],
): string {
  const folder = posix.dirname(path);
  if (options.composite || isAtLeast(compiler, 6)) return folder;
  return commonFolder(sources().filter((source) => !isDeclaration(source))) ?? folder;
}

/** Of `a.ts`, `a.d.ts` and `a.js`, a glob gives tsc only the first. */
function isEmittedBeside(files: ProjectFiles, path: string): boolean {
  const stem = path.replace(/\.(?:d\.([cm]?)ts|([cm]?)js|jsx)$/, '.$1$2');
  return stem !== path && (files.has(`${stem}ts`) || files.has(`${stem}tsx`));
}

/** Two halves need two output folders: a CommonJS config that only serves a test runner is not one. */
export function markDualBuilds(files: ProjectFiles, configs: readonly TsConfig[]): void {
  const halves = configs.filter((config) => config.emits && !config.isBase);
  const esmHalves = halves.filter((config) => config.format === 'esm' && config.options.outDir !== undefined);
  for (const commonjs of halves.filter((config) => config.format === 'commonjs')) {
    const { outDir } = commonjs.options;
    if (outDir === undefined || isInside(outDir, commonjs.path)) continue;
    for (const esm of esmHalves.filter(
      ({ options }) => options.outDir !== outDir && !/^(amd|umd|system|none)$/.test(options.module ?? ''),
    )) {
      const isShared = (path: string): boolean => commonjs.lists(path) && esm.lists(path) && !isDeclaration(path);
      if (sharesPackage(commonjs, esm, files) && files.paths.some(isShared)) commonjs.dual = esm.dual = true;
    }
  }
  for (const config of configs) if (config.dual) config.hasTopLevelAwait = false;
}

const sharesPackage = (a: TsConfig, b: TsConfig, files: ProjectFiles): boolean =>
  manifestsAbove(files, a.path)[0] === manifestsAbove(files, b.path)[0];
