// The packages with which Jest can compile ES modules to CommonJS.
import type { JestConfig } from './configs.js';

export const MODULES_PLUGIN = '@babel/plugin-transform-modules-commonjs';
export const META_PLUGIN = 'babel-plugin-transform-import-meta';

/** The entry of `transform` that compiles JavaScript to CommonJS with what the project has. */
export function compilerFor({ tools: { installed }, pkg }: JestConfig): [name: string, entry: unknown] | undefined {
  const has = (name: string): boolean => installed.isDeclared(name, pkg);
  if (has(MODULES_PLUGIN)) return ['Babel', ['babel-jest', { plugins: [MODULES_PLUGIN] }]];
  if (has('@babel/preset-env'))
    return ['Babel', ['babel-jest', { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] }]];
  if (has('@swc/jest')) return ['swc', '@swc/jest'];
  const options = {
    diagnostics: false,
    tsconfig: { allowJs: true, esModuleInterop: true, module: 'commonjs', target: 'es2022' },
  };
  return has('ts-jest') && installed.satisfies('ts-jest', '>=29', pkg) ? ['ts-jest', ['ts-jest', options]] : undefined;
}

