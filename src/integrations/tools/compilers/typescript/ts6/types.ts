// Works out the `types` option. TypeScript 5 loads every installed `@types` package, and 6 only those that it lists.
import fs from 'node:fs';
import nodePath from 'node:path';
import type { ConfigSource } from '../../../../../project/tsconfig/chain.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import { manifestsAbove, moduleFolders, readManifest } from '../../../../../project/tsconfig/manifest.js';
import { matchingPattern } from '../../../../../project/tsconfig/options.js';
import { codeOf, type ConfigEditor } from '../tsconfig/editor.js';
import { folderOf, inFolder } from '../../../../../support/paths.js';

const MODULE_SYNTAX = /^(?:import|export)\b/m;
const GLOBAL_BLOCK = /^declare\s+global\b[^]*?(?:^\}|$(?![^]))/gm;
const DECLARED_NAME = /\b(?:var|let|const|function|class|enum|namespace|module|interface|type)\s+([\w$]+)/g;
const UMD_NAME = /^export\s+as\s+namespace\s+([\w$]+)/gm;
const AMBIENT_MODULE = /^declare\s+module\s+['"]([^'"]+)['"]/gm;
const PATH_REFERENCE = /^\/\/\/\s*<reference\s+path=['"]([^'"]+)['"]/gm;
/** A package that adds to one of these interfaces counts as used: code calls `[].extra()` without naming `Array`. */
const BUILT_IN =
  /\binterface\s+(?:Array|Date|Document|Function|ImportMeta|Navigator|Number|Object|Promise|String|Window|ProcessEnv|Request)\b/;

interface Usage {
  globals: Set<string>;
  specifiers: string[];
}

/**
 * The `@types` packages whose globals or ambient modules the sources use, such as `jest` for `describe`. One that is
 * only imported need not be listed. One that is declared but not installed is, to be safe.
 */
export function usedTypePackages(editor: ConfigEditor, config: TsConfig): string[] {
  const { globalsOf, specifiersOf } = editor.context;
  const usage = {
    globals: new Set(codeOf(config).flatMap((path) => globalsOf(path))),
    specifiers: [...new Set(codeOf(config).flatMap((path) => specifiersOf(path)))],
  };
  const installed = installedPackages(editor.source, config);
  // `node` always counts: dependencies' declarations and `import.meta` need it, though no source may show that.
  const used = [...installed].filter(
    ([name, folder]) => name === 'node' || isUsed(declarationsIn(editor.source, folder), usage),
  );
  const unknown = config.options.typeRoots
    ? []
    : declaredPackages(editor.source, config).filter((name) => !installed.has(name));
  return [...new Set([...used.map(([name]) => name), ...unknown])].sort();
}

/** The folder of each installed `@types` package, by its name. Of two with one name, the nearer counts. */
function installedPackages({ root }: ConfigSource, config: TsConfig): Map<string, string> {
  const roots = config.options.typeRoots ?? moduleFolders(root, config.path).map((folder) => `${folder}/@types`);
  const entries = roots
    .slice()
    .reverse()
    .flatMap((folder) => {
      const absolute = nodePath.join(root, folder);
      const names = fs.statSync(absolute, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(absolute) : [];
      return names.filter((name) => !name.startsWith('.')).map((name) => [name, inFolder(folder, name)] as const);
    });
  return new Map(entries);
}

function declaredPackages(source: ConfigSource, config: TsConfig): string[] {
  return manifestsAbove(source, config.path).flatMap((path) => {
    const { dependencies, devDependencies } = readManifest(source, path);
    return Object.keys({ ...dependencies, ...devDependencies }).flatMap(
      (name) => /^@types\/(.+)/.exec(name)?.[1] ?? [],
    );
  });
}

/** The texts of a package's entry declaration file, and of those that it takes in with `/// <reference path>`. */
function declarationsIn(source: ConfigSource, folder: string): string[] {
  const { types, typings } = readManifest(source, `${folder}/package.json`);
  const entry = (types || typings || 'index').replace(/(\.d\.([cm]?)ts)?$/, '.d.$2ts');
  const paths = new Set([inFolder(folder, entry)]);
  const texts: string[] = [];
  for (const path of paths) {
    const text = source.read(path) ?? '';
    for (const other of captures(text, PATH_REFERENCE)) paths.add(inFolder(folderOf(path), other));
    texts.push(text);
  }
  return texts;
}

function isUsed(declarations: string[], { globals, specifiers }: Usage): boolean {
  return declarations.some((text) => {
    const global = MODULE_SYNTAX.test(text) ? (text.match(GLOBAL_BLOCK)?.join('\n') ?? '') : text;
    const names = [...captures(global, DECLARED_NAME), ...captures(text, UMD_NAME)];
    const isImported = (pattern: string): boolean =>
      specifiers.some((name) => matchingPattern({ [pattern]: [] }, name) !== undefined);
    return (
      BUILT_IN.test(global) ||
      names.some((name) => globals.has(name)) ||
      captures(text, AMBIENT_MODULE).some(isImported)
    );
  });
}

const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, capture = '']) => capture);
