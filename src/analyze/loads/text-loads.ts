// Finds loads in text that has no syntax tree: JSDoc comments, and files that could not be parsed.
import type * as t from '@babel/types';
import { startOf } from '../../formats/nodes.js';
import type { Load } from '../../model/facts/index.js';
import { emptyUse } from './use.js';

/** `@type {import('./a').B}` and `@import { B } from './a'` */
const IN_JSDOC = /(?:\bimport\(\s*|@import\s[^'"@]*?\bfrom\s*)(['"])([^'"\n]+)\1/g;
const IN_UNPARSED_TEXT = /\brequire\(\s*(['"])([^'"\n]{1,500})\1/g;

/** Shared by all these loads: a file can have hundreds, and a worker thread copies each object that it sends. */
const UNUSED = Object.freeze(emptyUse());

function loadsMatching(pattern: RegExp, text: string, offset: number, kind: Load['kind']): Load[] {
  const loads: Load[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [, , specifier = ''] = match;
    const span = { start: offset + match.index, end: offset + pattern.lastIndex };
    const argument = { start: span.end - specifier.length - 2, end: span.end };
    loads.push({ kind, specifier, argument, literal: true, span, timing: 'load', use: UNUSED });
  }
  return loads;
}

export function jsdocLoads(comments: t.Comment[]): Load[] {
  return comments
    .filter(({ type, value }) => type === 'CommentBlock' && value.startsWith('*') && value.includes('import'))
    .flatMap((comment) => loadsMatching(IN_JSDOC, comment.value, startOf(comment) + 2, 'type'));
}

/** The likely requires of a file that was not parsed, so that the modules it requires keep working for it. */
export function guessedLoads(text: string): Load[] {
  return loadsMatching(IN_UNPARSED_TEXT, text, 0, 'require').map((load) => ({
    ...load,
    use: { ...load.use, escapes: true },
  }));
}
