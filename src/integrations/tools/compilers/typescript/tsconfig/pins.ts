// Sets the options whose effect would change silently when `module` becomes `nodenext` or `node20`.
import { posix } from 'node:path';
import { isDeclaration, isUnder } from '../../../../../support/paths.js';
import { hasInterop, isAtLeast, resolvesJson } from '../../../../../project/tsconfig/defaults.js';
import type { CompilerOptions, TsConfig } from '../../../../../model/tsconfig.js';
import { codeOf, type ConfigEditor, wanting } from './editor.js';
import { pinRootDir } from './root-dir.js';

/** `import a from` or `import * as a`, whose value depends on `esModuleInterop`. */
const INTEROP_IMPORT = /^\s*import\s+(?:\*\s*as\b|(?!type\b)[\w$]+\s*(?:,|from\b))/m;
const JSON_IMPORT = /(?:\bfrom|\bimport\s*\(?)\s*['"][^'"\n]+\.json['"]/;
const JSON_DECLARATION = /\bdeclare\s+module\s+['"]\*\.json['"]/;
const MODULE_SYNTAX = /^(?:import|export)\b|\bimport\.meta\b/m;
const AMBIENT = /^(?:declare\s+(?:module|namespace)|interface)\b/m;
const TOP_LEVEL_NAME =
  /^(?:declare\s+|abstract\s+|async\s+)*(?:var|let|const(?:\s+enum)?|function|class|enum|type|namespace|module)\s+([\w$]+)/gm;

export const interopInForce = (options: CompilerOptions, { compiler }: TsConfig): boolean =>
  hasInterop(options, compiler);

/** `nodenext` turns `esModuleInterop` on. It is kept off where that would change what a `.cts` file's imports give. */
export function keepInterop(editor: ConfigEditor, configs: TsConfig[]): void {
  const without = configs.filter((config) => !config.esModuleInterop);
  const reliesOnIt = (config: TsConfig): boolean =>
    editor.texts(config, /\.cts$/).some((text) => INTEROP_IMPORT.test(text));
  const interop = wanting(without, (config) => !reliesOnIt(config));
  editor.settle('esModuleInterop', interop, { read: interopInForce, after: ['moduleResolution', 'module'] });
  // An ES module gets a CommonJS package as its default import.
  editor.settle(
    'allowSyntheticDefaultImports',
    wanting(configs, () => true),
    {
      read: (options, config) => options.allowSyntheticDefaultImports ?? interopInForce(options, config),
      after: ['esModuleInterop'],
    },
  );
}

/**
 * tsc ignored `require('./a.json')`, but resolves the import that replaces it, and needs `resolveJsonModule` for that.
 * A project with `declare module '*.json'` keeps the option off, so that its declaration still counts.
 */
export function keepJsonImports(editor: ConfigEditor, configs: TsConfig[]): void {
  const has = (config: TsConfig, pattern: RegExp): boolean => editor.texts(config).some((text) => pattern.test(text));
  const importing = configs.filter((config) => has(config, JSON_IMPORT));
  const unresolved = importing.filter((config) => !resolvesJson(config.options, config.compiler));
  editor.settle(
    'resolveJsonModule',
    wanting(unresolved, (config) => !has(config, JSON_DECLARATION)),
    {
      read: (options, { compiler }) => resolvesJson(options, compiler),
      after: ['moduleResolution', 'module'],
    },
  );
  pinRootDir(
    editor,
    importing.filter((config) => importsJsonOutsideRoot(editor, config)),
  );
}

/** An import of `../package.json` would move the inferred `rootDir` up, and with it every output. */
function importsJsonOutsideRoot({ context }: ConfigEditor, config: TsConfig): boolean {
  const { outDir, rootDir, composite } = config.options;
  if (outDir === undefined || rootDir !== undefined || composite || isAtLeast(config.compiler, 6)) return false;
  const leaves = (path: string, specifier: string): boolean =>
    /^\.\..*\.json$/.test(specifier) && !isUnder(config.rootDir(), posix.join(path, '..', specifier));
  return codeOf(config).some((path) => context.specifiersOf(path).some((specifier) => leaves(path, specifier)));
}

/**
 * Under `nodenext`, a file without imports or exports is a module too, and its names stop being global. Where other
 * files rely on them, `moduleDetection: "legacy"` keeps them global.
 */
export function keepGlobalScripts(editor: ConfigEditor, configs: TsConfig[]): void {
  const affected = configs.filter(
    (config) =>
      isAtLeast(config.compiler, 4, 7) &&
      (config.options.moduleDetection ?? (config.build === 'node' ? 'force' : 'auto')) === 'auto' &&
      codeOf(config).some((path) => sharesGlobals(editor, config, path)),
  );
  editor.settle(
    'moduleDetection',
    wanting(affected, () => 'legacy'),
    { after: ['moduleResolution', 'module'] },
  );
}

function sharesGlobals({ source, context }: ConfigEditor, config: TsConfig, path: string): boolean {
  const text = source.read(path) ?? '';
  if (!/\.tsx?$/.test(context.newPathOf(path)) || isDeclaration(path) || MODULE_SYNTAX.test(text)) return false;
  const names = new Set([...text.matchAll(TOP_LEVEL_NAME)].map((match) => match[1]));
  const usesOne = (other: string): boolean =>
    other !== path && context.globalsOf(other).some((name) => names.has(name));
  return AMBIENT.test(text) || codeOf(config).some(usesOne);
}
