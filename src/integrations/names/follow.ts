// Updates the paths and globs in commands, settings and code when a file that they name gets a new extension.
import { posix } from 'node:path';
import { editTo } from '../../formats/snippet.js';
import type { FileEdit } from '../../model/changes.js';
import { isRenamed, type Module, type Plan } from '../../model/plan.js';
import { globMatcher } from '../../project/globs.js';
import { groupBy } from '../../support/collections.js';
import { formatLetterOf, withFormatLetter } from '../../support/paths.js';
import { insertAfter, removeWords } from '../commands/edits.js';
import type { Reference } from './refer.js';

/** The extension at the end of a glob: `js`, `{js,ts}`, `[jt]s?(x)` or `@(js|ts)`. */
const ENDING = /(?<=\.)[^./*]*$/;

/** A path as it was written, changed to reach a renamed module: `./db` may become `./db.cjs` or `./db/index.cjs`. */
export function followRename(written: string, module: Module): string {
  const letter = formatLetterOf(module.newPath);
  if (/\.[cm]?[jt]s$/.test(written)) return withFormatLetter(written, letter);
  const stem = posix.basename(module.path).replace(/\.[cm]?[jt]s$/, '');
  const ending = module.typed && !module.output ? '.ts' : '.js';
  return withFormatLetter(
    (posix.basename(written) === stem ? written : `${written.replace(/\/$/, '')}/${stem}`) + ending,
    letter,
  );
}

/** The edits that keep each reference reaching the same files. */
export function followReferences(references: readonly Reference[], plan: Plan): FileEdit[] {
  const byLine = groupBy(references, ({ word }) => word?.line);
  return references.flatMap((reference) => {
    const { snippet, glob, files, word } = reference;
    const modules = files.flatMap((path) => plan.modules.get(path) ?? []);
    const [first] = modules;
    if (glob === undefined) return isRenamed(first) ? editTo(snippet, followRename(snippet.text, first)) : [];
    return followGlob(reference, lostBy(glob, modules), (word && byLine.get(word.line)) ?? []);
  });
}

/** What a glob stops matching because of renames. */
export interface Lost {
  /** The new extensions that a glob does not match. */
  extensions: string[];
  /** The glob no longer matches any file. */
  isAll: boolean;
}

export function lostBy(glob: string, modules: Module[]): Lost {
  const renamed = modules.filter(isRenamed);
  if (renamed.length === 0) return { extensions: [], isAll: false };
  const matches = globMatcher(glob);
  const nameAfter = ({ path, newPath, output }: Module): string =>
    output === undefined || matches(path) ? newPath : withFormatLetter(output, formatLetterOf(newPath));
  const lost = renamed.filter((it) => !it.forwarded && !matches(nameAfter(it)));
  const extensions = [...new Set(lost.map((it) => posix.extname(nameAfter(it)).slice(1)))];
  return { extensions, isAll: lost.length === modules.length };
}

export const withEnding = (glob: string, ending: string): string => glob.replace(ENDING, ending);

/** One glob for the old extensions and the new: `*.js` becomes `*.{js,cjs}`, or `*.cjs` if no `.js` is left. */
export function widened(glob: string, { extensions, isAll }: Lost): string {
  const old = ENDING.exec(glob)?.[0] ?? '';
  const endings = [...(isAll && /^\w+$/.test(old) ? [] : [old.replace(/^\{([^{}]*)\}$/, '$1')]), ...extensions];
  return withEnding(glob, endings.length > 1 ? `{${endings.join(',')}}` : endings.join(''));
}

function followGlob({ snippet, word }: Reference, lost: Lost, neighbours: Reference[]): FileEdit[] {
  if (lost.extensions.length === 0 || !ENDING.test(snippet.text)) return [];
  if (!word || snippet.text.endsWith('}')) return [editTo(snippet, widened(snippet.text, lost))];
  // Not every shell expands braces, so each extension gets a glob of its own. One that the command already has is
  // skipped, or its files would run twice.
  const globs = lost.extensions
    .map((extension) => withEnding(snippet.text, extension))
    .filter((glob) => !neighbours.some((other) => other.snippet.text === glob));
  if (!lost.isAll) return globs.length > 0 ? [insertAfter(word, globs.join(' '))] : [];
  // A shell leaves a glob that matches nothing as it is, and the command then fails on it.
  return [globs.length > 0 ? editTo(snippet, globs.join(' ')) : removeWords(word, word)];
}

/** Updates the paths in the code that name a renamed file, as in `new Worker('./worker.js')`. */
export function followPathReferences(plan: Plan, textOf: (path: string) => string): FileEdit[] {
  return plan.graph.pathReferences.flatMap(({ by, mention: { nameEnd: end }, modules: [first], folder }) => {
    const module = first && folder === undefined ? plan.modules.get(first.path) : undefined;
    if (!isRenamed(module) || end === undefined || by.status === 'data') return [];
    const text = textOf(by.path);
    const written = /[^/'"`\s]*$/.exec(text.slice(Math.max(0, end - 300), end))?.[0] ?? '';
    const stems = [module.path, posix.dirname(module.path)].map((path) => posix.basename(path).replace(/\.\w+$/, ''));
    if (!stems.includes(written.replace(/\.[cm]?[jt]s$/, ''))) return [];
    const start = end - written.length;
    const snippet = { file: by.path, text: written, offsetOf: (index: number) => start + index, escape: String };
    return editTo(snippet, followRename(written, module));
  });
}
