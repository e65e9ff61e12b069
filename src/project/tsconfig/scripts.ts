import { folderOf, inFolder } from '../../support/paths.js';
import { type ConfigSource, configAt } from './chain.js';
import { readManifest } from './manifest.js';
import { normalize } from './options.js';
import type { CompilerOptions, TscCall } from './types.js';

const TSC_CALL = /(?<![\w.:-])(?:tsc|ttsc|tspc|tsgo)(?=$|[\s;&|)"'])(?:[ \t]+(?:"[^"\s]*"|'[^'\s]*'|[^\s;&|)"']+))*/g;
const OVERRIDES = ['module', 'moduleResolution', 'target', 'outDir', 'rootDir', 'declarationDir'];
const SHORT: Record<string, string> = { '-m': '--module', '-t': '--target', '-p': '--project', '-b': '--build' };

export function tscCallsIn(source: ConfigSource, manifest: string): TscCall[] {
  return Object.entries(readManifest(source, manifest).scripts ?? {}).flatMap(([script, command]) =>
    [...String(command).matchAll(TSC_CALL)].map(({ 0: text, index }) => {
      const words = text.split(/\s+/).map((word) => SHORT[word] ?? word.replace(/^["']|["']$/g, ''));
      return { manifest, script, start: index, end: index + text.length, ...readArguments(words.slice(1), manifest) };
    }),
  );
}

function readArguments(
  words: string[],
  manifest: string,
): Pick<TscCall, 'projects' | 'buildsReferences' | 'overrides'> {
  const place = (path: string): string => inFolder(folderOf(manifest), path);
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
