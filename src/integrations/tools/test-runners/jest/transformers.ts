// Works out which transformer Jest runs on each file, and whether that compiles ES syntax to CommonJS.
import type { Setting } from '../../../../formats/settings/index.js';
import { looksLikeTestPath } from '../../../../model/queries.js';
import { pathsUnder } from '../../../../support/collections.js';
import { fixtureFolderOf } from '../../../../support/paths.js';
import { perProject } from '../../../toolbox.js';
import { babelSettingsOf, compilesModules } from '../../../settings/babel.js';
import type { JestConfig } from './configs.js';

/** One entry of `transform`. */
export interface Transformer {
  pattern: RegExp;
  kind: 'ts-jest' | 'babel' | 'swc' | 'other';
  /** Its name and options. */
  value: string | [string, unknown];
  /** Its key, if the entry is written in the config's own file. */
  key?: string;
  options?: Setting;
  /** The file in which the entry is written. */
  file?: string;
}

const TYPESCRIPT = /\.tsx?$/;
const SCRIPTS = /\.[jt]sx?$/;
const TS_JEST: Transformer = { pattern: TYPESCRIPT, kind: 'ts-jest', value: 'ts-jest' };
const BABEL_JEST: Transformer = { pattern: SCRIPTS, kind: 'babel', value: 'babel-jest' };
const UNKNOWN: Transformer = { pattern: SCRIPTS, kind: 'other', value: '' };

export function regExpOf(source: unknown): RegExp | undefined {
  try {
    return source instanceof RegExp ? source : typeof source === 'string' ? new RegExp(source) : undefined;
  } catch {
    return undefined;
  }
}

const kindOf = (name: string): Transformer['kind'] =>
  /ts-jest|jest-preset-angular/.test(name)
    ? 'ts-jest'
    : /babel-jest/.test(name)
      ? 'babel'
      : /@swc\/jest/.test(name)
        ? 'swc'
        : 'other';

function entriesOf(transform: Setting | undefined, file: string): Transformer[] {
  return [...(transform?.entries ?? [])].flatMap(([key, entry]) => {
    const [pattern, [name, options]] = [regExpOf(key), entry.items];
    const text = name?.text ?? '';
    const value: Transformer['value'] = options ? [text, options.value] : text;
    return pattern
      ? { pattern, kind: kindOf(text), value, options, file: entry.file, key: entry.file === file ? key : undefined }
      : [];
  });
}

/** ts-jest's `createDefaultPreset({ tsconfig })` takes the transformer's options. */
function madeByPresetFunction({ tools, file }: JestConfig): Transformer {
  const options = tools.callsIn(file, /(^|\.)create\w+Preset$/)[0]?.args[0];
  return options ? { ...TS_JEST, options, value: ['ts-jest', options.value] } : TS_JEST;
}

/**
 * The transformers that code sets, recognised by the names in the config: `preset: 'ts-jest'`,
 * `createJsWithTsPreset()`, `require('next/jest')`.
 */
function impliedBy(config: JestConfig): Transformer[] {
  const preset = config.own?.get('preset')?.text ?? '';
  const isOpen = config.own?.isOpen === true || config.own?.get('transform')?.isOpen === true;
  const text = isOpen ? (config.tools.files.read(config.file) ?? '') : preset;
  const tsJest = isOpen ? madeByPresetFunction(config) : TS_JEST;
  if (/js-with-ts|[jJ]sWithTs/.test(text)) return [{ ...tsJest, pattern: SCRIPTS }];
  if (/js-with-babel|[jJ]sWithBabel/.test(text)) return [tsJest, BABEL_JEST];
  if (text.includes('next/jest')) return [{ pattern: SCRIPTS, kind: 'swc', value: '' }];
  return /ts-jest|jest-preset-angular/.test(text) ? [tsJest] : [];
}

/** A config's transformers, in the order in which Jest tries them. */
export const transformersOf = perProject((config: JestConfig): Transformer[] => {
  const own = entriesOf(config.own?.get('transform'), config.file);
  const all = [...own, ...impliedBy(config), ...entriesOf(config.preset?.get('transform'), config.file)];
  if (all.length > 0 || config.get('transform')) return all;
  return !babelSettingsOf(config.tools, config.pkg) && hasCompiledSuites(config) ? [UNKNOWN] : [BABEL_JEST];
});

/**
 * If most `.js` tests of a CommonJS package use `import`, something compiles them, even where no setting shows what.
 */
const hasCompiledSuites = perProject(({ tools: { files, packages }, pkg }: JestConfig): boolean => {
  if (pkg.manifest.type === 'module') return false;
  const isSuite = (path: string): boolean => path.endsWith('.js') && looksLikeTestPath(path) && !fixtureFolderOf(path);
  const suites = pathsUnder(files.paths, pkg.folder).filter((it) => isSuite(it) && packages.of(it) === pkg);
  const withImports = suites.filter((path) => /^import [^(]*['"];?\r?$/m.test(files.textOf(path)));
  return withImports.length * 2 > suites.length;
});

export const transformerFor = (config: JestConfig, path: string): Transformer | undefined =>
  transformersOf(config).find(({ pattern }) => pattern.test(`/${path}`));

/** Whether babel-jest turns `import` into `require`. Presets or a `configFile` in its options are taken to do so. */
const babelCompiles = perProject(
  (config: JestConfig): boolean =>
    compilesModules(config.tools, config.pkg) ||
    hasCompiledSuites(config) ||
    transformersOf(config).some(
      ({ kind, options }) =>
        kind === 'babel' &&
        (options?.get('presets') ??
          options?.get('configFile') ??
          options?.get('plugins')?.texts.some((it) => it.includes('commonjs'))),
    ),
);

/** Whether Jest turns the ES syntax of a file into CommonJS. */
export function isCompiled(config: JestConfig, path: string): boolean {
  const kind = transformerFor(config, path)?.kind;
  return kind === 'babel' ? babelCompiles(config) : kind !== undefined;
}
