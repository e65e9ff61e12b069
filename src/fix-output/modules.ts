// Reads and analyzes the scripts and declaration files of an output folder.
import type { FileFacts } from '../model/facts/index.js';
import { analyzeSource } from '../analyze/index.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { EsmshiftError } from '../model/errors.js';
import { isDeclaration } from '../support/paths.js';
import type { OutputFolder } from './folder.js';

export interface OutputFile {
  path: string;
  text: string;
  facts: FileFacts;
}

export const isCommonJs = ({ path, facts: { traits } }: OutputFile): boolean =>
  path.endsWith('.cjs') || (traits.commonjs && !traits.esm);

export function readModules(folder: OutputFolder, dir: string): OutputFile[] {
  const files = folder
    .list()
    .filter((path) => /\.([cm]?js|jsx|d\.[cm]?ts)$/.test(path))
    .map((path) => ({ path, text: folder.read(path) ?? '' }))
    .map((file) => ({ ...file, facts: analyzeSource(file.path, file.text) }));
  const code = files.filter(({ path }) => !isDeclaration(path));
  if (files.length === 0) throw new EsmshiftError(`${dir} holds no JavaScript or declaration files. Build first.`);
  if (code.some(isCommonJs) && !code.some(({ facts }) => facts.traits.esm)) {
    throw new EsmshiftError(`${dir} holds CommonJS. Build with an ES \`module\` setting, such as "esnext".`);
  }
  return files;
}

export function obstaclesIn(file: OutputFile, ext: string | undefined): Finding[] {
  const { failure } = file.facts;
  if (failure) return [{ code: 'output-not-parsed', file: file.path, at: failure.at }];
  return ext !== 'mjs' && file.path.endsWith('.js') && isCommonJs(file)
    ? [{ code: 'output-is-commonjs', file: file.path }]
    : [];
}

/** `.js` becomes `.mjs` and `.d.ts` becomes `.d.mts`, except for CommonJS files and their declarations. */
export function planRenames(files: readonly OutputFile[]): Map<string, string> {
  const commonjs = new Set(files.filter((file) => isCommonJs(file)).map(({ path }) => path));
  const isModule = (path: string): boolean => !commonjs.has(path) && !commonjs.has(path.replace(/\.d\.ts$/, '.js'));
  const paths = files.map(({ path }) => path).filter((path) => /\.[jt]s$/.test(path) && isModule(path));
  return new Map(paths.map((path) => [path, path.replace(/\.([jt]s)$/, '.m$1')]));
}
