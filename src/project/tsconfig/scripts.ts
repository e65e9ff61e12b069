// Finds the calls of tsc in package.json scripts, and reads their arguments.
import { folderOf, inFolder } from '../../support/paths.js';
import { commandsIn, type Word } from '../../formats/shell.js';
import { wholeFile, type Snippet } from '../../formats/snippet.js';
import type { Span } from '../../model/text.js';
import { type ConfigSource, configAt } from './chain.js';
import { readManifest } from './manifest.js';
import { normalize } from './options.js';
import type { CompilerOptions, TscCall } from '../../model/tsconfig.js';

/** tsc, and commands that take its arguments: those of ttypescript, ts-patch, the Go port, LoopBack and tsc-watch. */
const COMPILER = /(^|\/)(tsc|ttsc|tspc|tsgo|lb-tsc|tsc-watch)$/;
const OVERRIDES = ['module', 'moduleResolution', 'target', 'outDir', 'rootDir', 'declarationDir'];
const SHORT: Record<string, string> = { '-m': '--module', '-t': '--target', '-p': '--project', '-b': '--build' };

export function tscCallsIn(source: ConfigSource, manifest: string): TscCall[] {
  return Object.entries(readManifest(source, manifest).scripts ?? {}).flatMap(([script, command]) =>
    callsIn(wholeFile(manifest, String(command))).map(({ words, folder, start, end }) => {
      const args = words.map(({ text }) => SHORT[text] ?? text);
      return { manifest, script, start, end, ...readArguments(args, inFolder(folderOf(manifest), folder)) };
    }),
  );
}

/** Also finds `npx tsc`, and a call in a quoted argument, as in `concurrently "tsc -w" "nodemon"`. */
function callsIn(line: Snippet): (Span & { words: Word[]; folder: string })[] {
  if (!/\b(t[ts]?s?p?c|tsgo)\b/.test(line.text)) return [];
  return commandsIn(line).flatMap(({ words, folder }) => {
    const index = words.findIndex(({ text }) => COMPILER.test(text));
    const [compiler, last] = [words[index], words.at(-1)];
    if (!compiler || !last)
      return words.flatMap(({ quoted, value }) => (quoted && value.text !== line.text ? callsIn(value) : []));
    const end = last === compiler ? last.value.offsetOf(last.text.length) : line.offsetOf(last.end);
    return { words: words.slice(index + 1), folder, start: compiler.value.offsetOf(0), end };
  });
}

function readArguments(words: string[], folder: string): Pick<TscCall, 'projects' | 'buildsReferences' | 'overrides'> {
  const place = (path: string): string => inFolder(folder, path);
  const valueOf = (flag: string): string | undefined =>
    words.find((_, index) => words[index - 1]?.toLowerCase() === `--${flag.toLowerCase()}`);
  const buildsReferences = words.includes('--build');
  const named = buildsReferences ? words.filter((word) => !word.startsWith('-')) : [valueOf('project') ?? '.'];
  const overrides: CompilerOptions = {};
  for (const name of OVERRIDES) {
    if (valueOf(name) !== undefined) overrides[name] = normalize(name, valueOf(name), place);
  }
  for (const name of ['noEmit', 'emitDeclarationOnly']) {
    if (words.includes(`--${name}`)) overrides[name] = valueOf(name) !== 'false';
  }
  // Given source files, tsc reads no config.
  const hasSources = words.some((word) => /\.[cm]?tsx?$/.test(word));
  const projects = hasSources ? [] : (named.length > 0 ? named : ['.']).map(place).map(configAt);
  return { projects, buildsReferences, overrides };
}
