// The values that tsc gives to options that a tsconfig leaves out. `compiler` is the TypeScript version.
import type { Build, CompilerOptions } from '../../model/tsconfig.js';

/** An unknown version counts as 5.9, the last before TypeScript 6 changed the defaults. */
export function isAtLeast(compiler: string | undefined, major: number, minor = 0): boolean {
  const [own = 0, ownMinor = 0] = (compiler ?? '5.9').split('.').map(Number);
  return own > major || (own === major && ownMinor >= minor);
}

export const isNodeModule = (module: string | undefined): boolean => module?.startsWith('node') ?? false;
export const isEsModule = (module: string): boolean => module.startsWith('es') || module === 'preserve';

/** The year of an ECMAScript edition, for comparing targets. */
export function yearOf(edition: string): number {
  const named: Record<string, number> = { es3: 1999, es5: 2009, es6: 2015, esnext: Infinity };
  return named[edition] ?? Number(edition.slice(2));
}

export function targetOf({ target, module = '' }: CompilerOptions, compiler: string | undefined): string {
  if (target) return target;
  if (isAtLeast(compiler, 6)) return 'es2025';
  const implied: Record<string, string> = { node16: 'es2022', node18: 'es2022', node20: 'es2023', nodenext: 'esnext' };
  return implied[module] ?? 'es5';
}

export function moduleOf(options: CompilerOptions, compiler: string | undefined): string {
  if (options.module) return options.module;
  const year = yearOf(targetOf(options, compiler));
  if (year < 2015) return 'commonjs';
  if (year < 2020 || !isAtLeast(compiler, 6)) return 'es2015';
  if (year === Infinity) return 'esnext';
  return year < 2022 ? 'es2020' : 'es2022';
}

export function resolutionOf(options: CompilerOptions, compiler: string | undefined): string {
  if (options.moduleResolution) return options.moduleResolution === 'node' ? 'node10' : options.moduleResolution;
  const module = moduleOf(options, compiler);
  if (isNodeModule(module)) return module === 'nodenext' ? 'nodenext' : 'node16';
  if (module === 'preserve' || isAtLeast(compiler, 6)) return 'bundler';
  return module === 'commonjs' ? 'node10' : 'classic';
}

export function hasInterop(options: CompilerOptions, compiler: string | undefined): boolean {
  const module = moduleOf(options, compiler);
  return options.esModuleInterop ?? (isAtLeast(compiler, 6) || isNodeModule(module) || module === 'preserve');
}

export function resolvesJson(options: CompilerOptions, compiler: string | undefined): boolean {
  const impliedByModule = /^node(20|next)$/.test(options.module ?? '') && isAtLeast(compiler, 5, 9);
  return options.resolveJsonModule ?? (impliedByModule || resolutionOf(options, compiler) === 'bundler');
}

export const emitsJavaScript = (options: CompilerOptions): boolean => !options.noEmit && !options.emitDeclarationOnly;

export function buildOf(options: CompilerOptions, compiler: string | undefined): Build {
  const module = moduleOf(options, compiler);
  if (isNodeModule(module)) return 'node';
  if (module === 'commonjs') return 'commonjs';
  // AMD, UMD and SystemJS output is not for Node either, so it counts as a bundler's.
  if (!isEsModule(module) || module === 'preserve' || options.moduleResolution === 'bundler') return 'bundler';
  if (emitsJavaScript(options)) return 'esm';
  // A config that only checks JavaScript, and names no module system, says nothing about a bundler.
  return options.allowJs && !options.module && !options.jsx ? 'commonjs' : 'bundler';
}

export function allowsTopLevelAwait(options: CompilerOptions, compiler: string | undefined): boolean {
  if (yearOf(targetOf(options, compiler)) < 2017) return false;
  const module = moduleOf(options, compiler);
  // A bundler's config keeps its `module`. The migration gives any other config one that allows top-level `await`.
  return buildOf(options, compiler) !== 'bundler' || module === 'preserve' || yearOf(module) >= 2022;
}
