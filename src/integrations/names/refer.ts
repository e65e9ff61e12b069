// Finds the source files that a path or glob in a command or a setting names.
import type { Word } from '../../formats/shell.js';
import type { Snippet } from '../../formats/snippet.js';
import type { ToolRef } from '../../model/claims.js';
import { isGlob, matching } from '../../project/globs.js';
import type { Project } from '../../project/index.js';
import { pathsUnder } from '../../support/collections.js';
import { inFolder } from '../../support/paths.js';
import type { Named, Naming } from '../types.js';

/** A path or glob that names source files, and has to be edited if they are renamed. */
export interface Reference {
  by: ToolRef;
  snippet: Snippet;
  /** Set for an unquoted word of a command, which the shell expands. */
  word: Word | undefined;
  files: string[];
  /** The glob from the project's root, if it is one. */
  glob: string | undefined;
}

export interface Found {
  files: string[];
  glob?: string;
  /** The path names a folder, so there is no file name in it to edit. */
  isFolder?: boolean;
}

/** `$PWD/a.js`, `${CONFIG}/a.js`, `~/app/a.js` and `/srv/app/a.js` start somewhere that the text does not show. */
const STARTS_ELSEWHERE = /^(?:[/~]|.*[$%][^/]*\/)/;

/** The source files that a path or a glob names. */
export function findNamed(project: Project, { text }: Named, naming: Naming): Found | undefined {
  if (!text || /\n|node_modules\//.test(text)) return undefined;
  for (const path of candidatesFor(project, text.replace(/^!(?!\()/, ''), naming.bases)) {
    const found = path.startsWith('..') ? undefined : findAt(project, path, naming);
    if (found && found.files.length > 0) return found;
  }
  return undefined;
}

function candidatesFor({ files }: Project, text: string, bases: readonly string[]): string[] {
  const root = files.root.replaceAll('\\', '/');
  if (text === root || text.startsWith(`${root}/`)) return [inFolder(text.slice(root.length + 1))];
  const head = STARTS_ELSEWHERE.exec(text)?.[0];
  if (head === undefined) return bases.map((base) => inFolder(base, text));
  const parts = text.slice(head.length).split('/');
  // `/srv/app/src/a.js` is tried as `srv/app/src/a.js`, `app/src/a.js` and so on. Only a name with an extension is
  // distinctive enough for that.
  const tails = /\.[cm]?[jt]sx?$/.test(text)
    ? parts.map((_, index) => parts.slice(index).join('/'))
    : [parts.join('/')];
  return tails.flatMap((tail) => (tail.replaceAll('/', '') ? bases.map((base) => inFolder(base, tail)) : []));
}

function findAt(project: Project, path: string, { inFolder: inside, isExact }: Naming): Found | undefined {
  const { files, resolver } = project;
  if (isGlob(path) && !files.has(path)) return { files: matchingSources(project, path), glob: path };
  const isFolder = pathsUnder(files.paths, path).length > 0;
  if (isFolder && inside !== undefined)
    return { files: inside ? matchingSources(project, inFolder(path, inside)) : [], isFolder };
  const source = resolver.sourceAt(path);
  if (source === undefined || !project.isSource(source)) return undefined;
  if (isExact && source !== path && !/\.[cm]?[jt]sx?$/.test(path)) return undefined;
  // A package's folder leads to its `main`, which follows renames by itself.
  return { files: [source], isFolder: isFolder && files.has(inFolder(path, 'package.json')) };
}

/** The sources that a glob matches. One over a compiler's output, as in `mocha dist/*.test.js`, means their sources. */
export function matchingSources({ sources, outputs }: Project, glob: string): string[] {
  const direct = matching(sources, glob);
  return direct.length > 0 ? direct : matching(outputs.all(), glob).flatMap((output) => outputs.sourceOf(output) ?? []);
}
