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
/** Code uses additions to these without naming them. */
const BUILT_IN =
  /\binterface\s+(?:Array|Date|Document|Function|ImportMeta|Navigator|Number|Object|Promise|String|Window|ProcessEnv|Request)\b/;

interface Usage {
  globals: Set<string>;
  specifiers: string[];
}

/** Of the packages that TypeScript 5 loads unasked, those that the sources need that way. Imports find their own. */
export function usedTypePackages(editor: ConfigEditor, config: TsConfig): string[] {
  const { globalsOf, specifiersOf } = editor.context;
  const usage = {
    globals: new Set(codeOf(config).flatMap((path) => globalsOf(path))),
    specifiers: [...new Set(codeOf(config).flatMap((path) => specifiersOf(path)))],
  };
  const installed = installedPackages(editor.source, config);
  // Dependencies' declarations and `import.meta` lean on Node's types, and no source shows it.
  const used = [...installed].filter(
    ([name, folder]) => name === 'node' || isUsed(declarationsIn(editor.source, folder), usage),
  );
  const unknown = config.options.typeRoots
    ? []
    : declaredPackages(editor.source, config).filter((name) => !installed.has(name));
  return [...new Set([...used.map(([name]) => name), ...unknown])].sort();
}

/** Name to folder; the nearest of a name counts. */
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
