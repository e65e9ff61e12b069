// Works out what one tsconfig compiles, and to which format.
import type { ProjectFiles } from '../../model/files.js';
import { commonFolder, folderOf, isDeclaration, isUnder } from '../../support/paths.js';
import { type ExtendsChain, referencesOf } from './chain.js';
import { allowsTopLevelAwait, buildOf, emitsJavaScript, hasInterop, isAtLeast, resolvesJson } from './defaults.js';
import { once } from '../../support/lazily.js';
import { compilerOf, isInModulePackage } from './manifest.js';
import { memberTest, withImports } from './members.js';
import { aliasTargets, isJsconfig, optionsOf } from './options.js';
import type { CompilerOptions, TsConfig, TscCall } from '../../model/tsconfig.js';

export function describeConfig(files: ProjectFiles, chain: ExtendsChain, isBase: boolean, call?: TscCall): TsConfig {
  const { path } = chain;
  const options = { ...optionsOf(chain), ...call?.overrides };
  const compiler = compilerOf(files, path);
  const build = buildOf(options, compiler);
  const lists = isBase ? (): boolean => false : memberTest(chain, options);
  const references = referencesOf(chain);
  const foreign = references.map((other) => folderOf(other)).filter((folder) => !isUnder(folder, path));
  const sources = once(() => {
    const listed = files.paths.filter((file) => lists(file) && !isEmittedBeside(files, file));
    const all = withImports(files, listed, { ...options, resolveJsonModule: resolvesJson(options, compiler) });
    // A referenced project compiles its own files.
    return all.filter((file) => lists(file) || !foreign.some((folder) => isUnder(folder, file)));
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
    // A jsconfig without a `target` gets the one that its `module` implies after the migration.
    hasTopLevelAwait: allowsTopLevelAwait(isJsconfig(path) ? { target: 'esnext', ...options } : options, compiler),
    isBase,
    call,
    references,
    lists,
    sources,
    rootDir: once(() => options.rootDir ?? inferRootDir(path, options, compiler, sources)),
    aliasTargets: (specifier) => aliasTargets(options, specifier),
  };
}

/** The sources' common folder, or the config's own folder with `composite` and from TypeScript 6. */
function inferRootDir(
  path: string,
  options: CompilerOptions,
  compiler: string | undefined,
  sources: () => readonly string[],
): string {
  const folder = folderOf(path);
  if (options.composite || isAtLeast(compiler, 6)) return folder;
  return commonFolder(sources().filter((source) => !isDeclaration(source))) ?? folder;
}

/** Whether this is `a.js` or `a.d.ts` beside `a.ts`. Of these, `include` gives tsc only `a.ts`. */
function isEmittedBeside(files: ProjectFiles, path: string): boolean {
  const stem = path.replace(/\.(?:d\.([cm]?)ts|([cm]?)js|jsx)$/, '.$1$2');
  return stem !== path && (files.has(`${stem}ts`) || files.has(`${stem}tsx`));
}
