// Predicts the errors that tsc finds in dependencies' `.d.ts` files once `moduleResolution` follows Node's rules.
import fs from 'node:fs';
import type { TsConfig } from '../model/tsconfig.js';
import type { Project } from '../project/index.js';
import { isAtLeast } from '../project/tsconfig/defaults.js';
import { foldersAbove, inFolder, isRelative } from '../support/paths.js';
import { Dependencies } from './index.js';

const IMPORTS = /^[ \t]*(?:(?:import|export)\b[^'";()]*?\bfrom|import(?: \w+ = require\()?) *['"]([^'"]+)/gm;
const MOST_FILES = 10_000;

/**
 * The project-relative path of the first declaration file that tsc would reject, among `imported`, the automatic
 * `@types` and all that those import. The faults are:
 * - in an ES module, `export =`, or a relative import without an extension;
 * - an import of a path that a package's `exports` hides;
 * - before TypeScript 5.8, CommonJS that imports an ES module.
 */
export function findFaultyDeclaration(project: Project, config: TsConfig, imported: string[]): string | undefined {
  const { files, resolver } = project;
  const { isModule } = new Dependencies(project).declarations;
  const mayRequireModules = isAtLeast(config.compiler, 5, 8);
  const found = new Set([...imported, ...automaticTypes(project, config)]);
  for (const file of found) {
    const text = (files.read(file) ?? '').replace(/\/\*[^]*?\*\//g, '');
    const mode = isModule(file) ? 'import' : 'require';
    const isFaulty = (specifier: string): boolean => {
      if (mode === 'import' && isRelative(specifier) && !/\.([cm]?[jt]s|json)$/.test(specifier)) return true;
      const target = resolver.declarationOf(file, specifier, true, mode);
      if (target === undefined) return resolver.declarationOf(file, specifier, false) !== undefined;
      if (found.size < MOST_FILES) found.add(target);
      return mode === 'require' && !mayRequireModules && isModule(target);
    };
    const assignsExports = mode === 'import' && /^export *=/m.test(text);
    if (assignsExports || [...text.matchAll(IMPORTS)].some(([, specifier = '']) => isFaulty(specifier)))
      return files.relative(file);
  }
  return undefined;
}

/** Before version 6, the compiler takes in all of `@types` unless `types` names some. */
function automaticTypes({ files, resolver }: Project, { path, options, compiler }: TsConfig): string[] {
  const installed = (): string[] =>
    foldersAbove(path)
      .map((folder) => files.absolute(inFolder(folder, 'node_modules/@types')))
      .flatMap((folder) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []));
  const names = options.types ?? (isAtLeast(compiler, 6) ? [] : installed());
  return names.flatMap((name) => resolver.declarationOf(path, `@types/${name}`, false) ?? []);
}
