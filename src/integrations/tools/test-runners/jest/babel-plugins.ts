// The packages with which Jest can compile ES modules to CommonJS.
import type { JestConfig } from './configs.js';

export const MODULES_PLUGIN = '@babel/plugin-transform-modules-commonjs';
export const PRESET = '@babel/preset-env';
export const META_PLUGIN = 'babel-plugin-transform-import-meta';

const WITH_PRESET = ['babel-jest', { presets: [[PRESET, { targets: { node: 'current' } }]] }];

/**
 * The entry of `transform` that compiles ES modules in node_modules. Never ts-jest, which has one set of options for
 * all of its entries.
 */
export function packageCompilerFor({ tools: { installed }, pkg }: JestConfig): unknown {
  if (installed.isDeclared('@swc/jest', pkg)) return '@swc/jest';
  return installed.isDeclared(PRESET, pkg) ? WITH_PRESET : undefined;
}

/** The entry of `transform` that compiles the project's JavaScript to CommonJS, with a compiler that it already has. */
export function compilerFor({ tools: { installed }, pkg }: JestConfig): [name: string, entry: unknown] | undefined {
  const has = (name: string): boolean => installed.isDeclared(name, pkg);
  if (has(MODULES_PLUGIN)) return ['Babel', ['babel-jest', { plugins: [MODULES_PLUGIN] }]];
  if (has(PRESET)) return ['Babel', WITH_PRESET];
  if (has('@swc/jest')) return ['swc', '@swc/jest'];
  const options = {
    diagnostics: false,
    tsconfig: { allowJs: true, esModuleInterop: true, module: 'commonjs', target: 'es2022' },
  };
  return has('ts-jest') && installed.satisfies('ts-jest', '>=29', pkg) ? ['ts-jest', ['ts-jest', options]] : undefined;
}
